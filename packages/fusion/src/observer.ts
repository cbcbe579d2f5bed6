// The door for the training tools: what each network sees, hole by hole. assembly/features.ts names the entries.
import { MB_SIZE } from '@framemend/bitstream-model';
import {
  Correction,
  FINISH_INPUTS,
  SPATIAL_HOLE_INPUTS,
  SPATIAL_INPUTS,
  TEMPORAL_HOLE_INPUTS,
  TEMPORAL_INPUTS,
} from '../assembly/features.js';
import { MixerRole, PATCH_BYTES, PATCH_SIZE, SIGNAL_BITS, VALUE_ONE } from '../assembly/layout.js';
import type { NetworkName } from './networks.js';

export { PATCH_SIZE };
/** One level of luma in a signal. */
export const SIGNAL_ONE = 1 << SIGNAL_BITS;
export const QUADRANTS = 4;

/**
 * Entry `QUADRANTS * feature + quadrant`, with the quadrants in raster order. The list is as long as the layer that
 * takes it: an odd number of features is followed by one that is 0.
 */
export type Features = Float32Array;
/** The luma of a square of `PATCH_SIZE` with the macroblock in its middle, row by row. */
export type Patch = Int16Array;

interface HoleView {
  readonly mbX: number;
  readonly mbY: number;
  readonly features: Features;
  /** The damaged picture as this stage finds it. The finish adds its corrections to the middle. */
  readonly surroundings: Patch;
}

/** A hole whose hypotheses are about to be weighed. */
export interface MixerView extends HoleView {
  readonly hypotheses: readonly { readonly features: Features; readonly patch: Patch }[];
}

/** A hole that is about to be finished. */
export interface FinishView extends HoleView {
  /** For each `Correction`, the 16x16 changes that it would make to the luma at a gain of 1, in `SIGNAL_ONE`s. */
  readonly signals: readonly Int16Array[];
}

/**
 * Is called for each hole that a network works on, in raster order. The arrays are views of the kernels' memory: do
 * not write to them, and copy what must outlast the call.
 */
export interface Observer {
  /** Is asked first. Making the views of a hole takes longer than concealing it. */
  wants?(network: NetworkName): boolean;
  /** From `fuse`, for every hole. */
  temporal?(view: MixerView): void;
  /** From `extrapolate`, for the holes with a known side; and from `fuse` for those that `spatial` extrapolates. */
  spatial?(view: MixerView): void;
  /** From `fuse`, for every hole, after all calls of `temporal`. */
  finish?(view: FinishView): void;
}

const MIXERS = {
  [MixerRole.Temporal]: { name: 'temporal', holeInputs: TEMPORAL_HOLE_INPUTS, inputs: TEMPORAL_INPUTS },
  [MixerRole.Spatial]: { name: 'spatial', holeInputs: SPATIAL_HOLE_INPUTS, inputs: SPATIAL_INPUTS },
} as const;
const SIGNAL_LENGTH = MB_SIZE * MB_SIZE;

/** A layer's input holds each quadrant's values of two features side by side, in fixed point. */
function unpaired(values: Int16Array): Features {
  const features = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const feature = Math.floor(at / QUADRANTS);
    features[at] = values[(feature >> 1) * 2 * QUADRANTS + (at % QUADRANTS) * 2 + (feature & 1)] / VALUE_ONE;
  }
  return features;
}

/** What assembly/observer.ts imports. They pass the kernels' calls on to the observer of the moment. */
export function observerImports(
  memory: WebAssembly.Memory,
  observer: () => Observer | undefined,
): WebAssembly.ModuleImports {
  const words = (address: number, length: number): Int16Array => new Int16Array(memory.buffer, address, length);
  const patchAt = (address: number): Patch => words(address, PATCH_SIZE * PATCH_SIZE);
  const listAt = (address: number, inputs: number, index = 0): Features =>
    new Float32Array(memory.buffer, address + index * inputs * QUADRANTS * 4, inputs * QUADRANTS);
  return {
    showHypotheses(
      mixer: MixerRole,
      mbX: number,
      mbY: number,
      surroundings: number,
      holeFeatures: number,
      count: number,
      features: number,
      patches: number,
    ): void {
      const { name, holeInputs, inputs } = MIXERS[mixer];
      if (observer()?.wants?.(name) === false) return;
      observer()?.[name]?.({
        mbX,
        mbY,
        features: listAt(holeFeatures, holeInputs),
        surroundings: patchAt(surroundings),
        hypotheses: Array.from({ length: count }, (_, index) => ({
          features: listAt(features, inputs, index),
          patch: patchAt(patches + index * PATCH_BYTES),
        })),
      });
    },
    showFinish(mbX: number, mbY: number, surroundings: number, inputs: number, signals: number): void {
      if (observer()?.wants?.('finish') === false) return;
      observer()?.finish?.({
        mbX,
        mbY,
        features: unpaired(words(inputs, FINISH_INPUTS * QUADRANTS)),
        surroundings: patchAt(surroundings),
        signals: Array.from({ length: Correction.Count }, (_, index) =>
          words(signals + index * SIGNAL_LENGTH * 2, SIGNAL_LENGTH),
        ),
      });
    },
  };
}
