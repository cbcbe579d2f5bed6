import { neighbourModes } from '@framemend/classifier';
import { extrapolation, fusion } from '@framemend/fusion';
import { heal, hindsight } from '@framemend/healing';
import { createRegistry } from '@framemend/registry';
import type { ConfigOf } from '@framemend/registry';
import { directional, mdi, minimumSpan, sobelAdt } from '@framemend/spatial-sobel-adt';
import { smoothBorders, subblocks } from '@framemend/subblock-concealer';
import { boundaryMatch, copy, disparity, motionCopy, sceneChange } from '@framemend/temporal-strategies';
import { bilinear, wavg } from '@framemend/wavg';

/** Every plug-in that ships with framemend. */
export const builtInPlugins = createRegistry(
  neighbourModes,
  smoothBorders,
  copy,
  motionCopy,
  boundaryMatch,
  sceneChange,
  disparity,
  subblocks,
  wavg,
  bilinear,
  minimumSpan,
  sobelAdt,
  directional,
  mdi,
  fusion,
  extrapolation,
  heal,
  hindsight,
);

/** A config that names only what is built in. */
export type BuiltInConfig = ConfigOf<typeof builtInPlugins>;
