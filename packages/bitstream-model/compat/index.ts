// The entry that is published. The fills belong to the kernels, which depend on this package, so the build puts a
// copy of them here for the programs that import them from the model. No source of ours imports this file.
import * as fills from '../../kernels/src/fill.js';

export * from '../src/index.js';

/** @deprecated Import it from `@framemend/kernels`. */
export const fillFromBorders = fills.fillFromBorders;
/** @deprecated Import it from `@framemend/kernels`. */
export const fillFromPicture = fills.fillFromPicture;
