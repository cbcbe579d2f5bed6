export { InputError } from './errors.js';
export type { Ratio, VideoFormat } from './format.js';
export {
  MB_SIZE,
  MacroblockState,
  NO_REFERENCE,
  blockIndex,
  createMacroblocks,
  motionAt,
  stateAt,
} from './macroblocks.js';
export type { Macroblocks, Motion, PictureId } from './macroblocks.js';
export type { NalUnit, NalUnitStream } from './nal-unit.js';
export type { Picture, UpcomingPicture } from './picture.js';
export { clonePlane, copyPlane, createPlane, cropPlane } from './plane.js';
export type { Plane, Rectangle } from './plane.js';
export { nextPicture, otherView, previousPicture } from './scene.js';
export type { Hole, PictureType, Scene, StereoPacking } from './scene.js';
