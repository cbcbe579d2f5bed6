/** The classes of lost macroblock. Each has its own pipeline of strategies. */
export const macroblockClasses = ['intra', 'copy', 'staticBackground', 'dynamicForeground', 'lostPicture'] as const;
export type MacroblockClass = (typeof macroblockClasses)[number];
