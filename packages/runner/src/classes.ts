/** The standard classes of lost macroblock. A classifier may bring others. Each has its own pipeline of strategies. */
export const macroblockClasses = ['intra', 'copy', 'staticBackground', 'dynamicForeground', 'lostPicture'] as const;
export type MacroblockClass = (typeof macroblockClasses)[number];

/** The class of every hole in a picture of which nothing arrived, whichever the classifier. */
export const LOST_PICTURE = 'lostPicture';
