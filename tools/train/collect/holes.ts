// Samples for the networks of packages/fusion: one hole each, with the true samples of its macroblock.
import { MB_SIZE, clonePlane, cropPlane } from '@framemend/bitstream-model';
import type { Plane } from '@framemend/bitstream-model';
import { Neighbourhood, NODES, TemporalHoleFeature } from '../../../packages/fusion/assembly/features.js';
import { PATCH_SIZE, QUADRANTS, SIGNAL_ONE } from '../../../packages/fusion/src/observer.js';
import type { Features, FinishView, MixerView, Patch } from '../../../packages/fusion/src/observer.js';
import type { Sample } from './records.js';

/** A macroblock and the ring of samples around it. */
const RINGED = MB_SIZE + 2;

export const HOLE_CONSTANTS = {
  featureOne: 256,
  signalOne: SIGNAL_ONE,
  nodes: NODES,
  hasRow: TemporalHoleFeature.Neighbours + Neighbourhood.Row,
  hasColumn: TemporalHoleFeature.Neighbours + Neighbourhood.Column,
};

function fixed(lists: readonly Features[]): Int16Array {
  const values = new Int16Array(lists.length * lists[0].length);
  let at = 0;
  for (const list of lists)
    for (let index = 0; index < list.length; index++)
      values[at++] = Math.round(list[index] * HOLE_CONSTANTS.featureOne);
  return values;
}

function ringed(patches: readonly Patch[]): Uint8Array {
  const samples = new Uint8Array(patches.length * RINGED * RINGED);
  const corner = ((PATCH_SIZE - RINGED) / 2) * (PATCH_SIZE + 1);
  for (let row = 0; row < patches.length * RINGED; row++) {
    const start = corner + (row % RINGED) * PATCH_SIZE;
    const patch = patches[Math.floor(row / RINGED)];
    for (let x = 0; x < RINGED; x++) samples[row * RINGED + x] = patch[start + x];
  }
  return samples;
}

function common({ mbX, mbY, features, surroundings }: MixerView | FinishView, luma: Plane): Sample {
  const truth = clonePlane(
    cropPlane(luma, { x: mbX * MB_SIZE, y: mbY * MB_SIZE, width: MB_SIZE, height: MB_SIZE }),
  ).data;
  return {
    hole: [fixed([features]), features.length / QUADRANTS, QUADRANTS],
    around: [ringed([surroundings]), RINGED, RINGED],
    truth: [truth, MB_SIZE, MB_SIZE],
  };
}

export function sampleMixer(view: MixerView, truth: Plane): Sample {
  const { hypotheses } = view;
  return {
    ...common(view, truth),
    features: [
      fixed(hypotheses.map(({ features }) => features)),
      hypotheses.length,
      hypotheses[0].features.length / QUADRANTS,
      QUADRANTS,
    ],
    patches: [ringed(hypotheses.map(({ patch }) => patch)), hypotheses.length, RINGED, RINGED],
  };
}

export function sampleFinish(view: FinishView, truth: Plane): Sample {
  const signals = new Int16Array(view.signals.length * MB_SIZE * MB_SIZE);
  view.signals.forEach((signal, index) => signals.set(signal, index * signal.length));
  return { ...common(view, truth), signals: [signals, view.signals.length, MB_SIZE * MB_SIZE] };
}
