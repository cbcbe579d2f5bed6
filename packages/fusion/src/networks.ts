// A network is stored as its layers in base64, each in little-endian order: the numbers of inputs and outputs in 16
// bits, a bias in 32 bits for each output, and the weights in 16 bits as `Layer` in assembly/weighing/network.ts holds
// them.
import { decodeBase64 } from '@framemend/kernels';
import {
  FINISH_INPUTS,
  FINISH_OUTPUTS,
  MIXER_OUTPUTS,
  SPATIAL_HOLE_INPUTS,
  SPATIAL_INPUTS,
  TEMPORAL_HOLE_INPUTS,
  TEMPORAL_INPUTS,
} from '../assembly/features.js';
import { finishWeights } from './weights/finish.js';
import { spatialWeights } from './weights/spatial.js';
import { temporalWeights } from './weights/temporal.js';

export type NetworkName = 'temporal' | 'spatial' | 'finish';
export type Networks = Readonly<Record<NetworkName, Uint8Array>>;
type LayerSize = readonly [inputs: number, outputs: number];

const HEADER_BYTES = 4;
/** A layer gives its outputs in groups of this many. */
const OUTPUT_GROUP = 8;

function mixerSizes(holeInputs: number, inputs: number, first: number, second: number): LayerSize[] {
  return [
    [holeInputs, first],
    [inputs, first],
    [first, second],
    [first, second],
    [second, MIXER_OUTPUTS],
  ];
}

/** The layers that the kernels need of a network whose two hidden layers are `first` and `second` wide. */
export function layerSizes(name: NetworkName, first: number, second: number): LayerSize[] {
  if (name === 'temporal') return mixerSizes(TEMPORAL_HOLE_INPUTS, TEMPORAL_INPUTS, first, second);
  if (name === 'spatial') return mixerSizes(SPATIAL_HOLE_INPUTS, SPATIAL_INPUTS, first, second);
  return [
    [FINISH_INPUTS, first],
    [first, second],
    [second, FINISH_OUTPUTS],
  ];
}

/** The sizes of the layers that are stored whole. */
function storedSizes(bytes: Uint8Array): LayerSize[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sizes: LayerSize[] = [];
  for (let at = 0; at + HEADER_BYTES <= bytes.length;) {
    const [inputs, outputs] = [view.getUint16(at, true), view.getUint16(at + 2, true)];
    at += HEADER_BYTES + outputs * (4 + 2 * inputs);
    if (at <= bytes.length) sizes.push([inputs, outputs]);
  }
  return sizes;
}

/** The bytes of a stored network. Throws if its layers do not fit the declared features. */
export function readNetwork(name: NetworkName, base64: string): Uint8Array {
  const bytes = decodeBase64(base64);
  const stored = storedSizes(bytes);
  const widthOf = (layer?: LayerSize): number => Math.ceil((layer?.[1] ?? 1) / OUTPUT_GROUP) * OUTPUT_GROUP;
  const needed = layerSizes(name, widthOf(stored[0]), widthOf(stored.at(-2)));
  const [has, needs] = [stored, needed].map((sizes) => sizes.map((size) => size.join('x')).join(', '));
  if (has !== needs) {
    throw new Error(
      `The weights of the ${name} network have layers of ${has || 'no size'} (inputs x outputs), but ` +
        `assembly/features.ts calls for ${needs}. Train the network again.`,
    );
  }
  return bytes;
}

/** The shipped networks. */
export function readNetworks(): Networks {
  return {
    temporal: readNetwork('temporal', temporalWeights),
    spatial: readNetwork('spatial', spatialWeights),
    finish: readNetwork('finish', finishWeights),
  };
}
