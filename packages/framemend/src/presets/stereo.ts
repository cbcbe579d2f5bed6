// The method of Guo and Zhao (doi 10.3724/SP.J.1146.2012.00727), and the baselines of their paper.
import type { BuiltInConfig } from '../built-in-plugins.js';

/** A whole block matches well if its boundary SAD is under this. */
const maxSad = 250;

/** The paper leaves out pictures that are lost whole. All its presets treat them alike. */
const lostPicture: BuiltInConfig['lostPicture'] = [{ use: 'motion-copy' }, { use: 'copy' }];

export const motionClass: BuiltInConfig = {
  version: 1,
  description: "Guo and Zhao: each hole is treated by the class of its neighbours' motion",
  classifier: { use: 'neighbour-modes' },
  filter: { use: 'smooth-borders' },
  intra: [{ use: 'bilinear' }, { use: 'minimum-span', filtered: true }],
  copy: [{ use: 'copy' }],
  staticBackground: [{ use: 'boundary-match', vectors: 'motion', maxSad }, { use: 'subblocks' }],
  dynamicForeground: [
    { use: 'scene-change', maxSad, filtered: true },
    { use: 'boundary-match', maxSad, filtered: true },
    { use: 'subblocks', filtered: true },
  ],
  lostPicture,
};

export const motionClassAdt: BuiltInConfig = {
  ...motionClass,
  description: 'Both papers: motion-class, with sobel-adt for the intra class',
  intra: [{ use: 'sobel-adt', filtered: true }],
};

export const disparity: BuiltInConfig = {
  version: 1,
  description: 'Takes every hole from the other view',
  default: [{ use: 'disparity' }, { use: 'copy' }, { use: 'wavg' }],
  lostPicture,
};

export const stereoBma: BuiltInConfig = {
  version: 1,
  description: "Boundary matching over the neighbours' motion and disparity vectors",
  default: [{ use: 'boundary-match' }, { use: 'copy' }, { use: 'wavg' }],
  lostPicture,
};
