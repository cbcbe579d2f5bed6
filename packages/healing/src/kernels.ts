import { createMemory, decodeBase64, wasmProgram } from '@framemend/kernels';
import { FEATURES, WIDTH } from '../assembly/layout.js';
import type { Coding } from '../assembly/layout.js';
import { healingWasm } from '../generated/healing.js';
import { healWeights } from './weights/heal.js';
import { hindsightWeights } from './weights/hindsight.js';

/** A place in the kernels' memory. 0 stands for an image that is absent. */
export type Address = number;

/** The exports of assembly/index.ts. `space` is the workspace. */
export interface Kernels {
  // Once, before the first workspace.
  openArena(): Address;
  openNetwork(): Address;
  /** Where to copy the layer. */
  openLayer(network: Address, index: number, inputs: number): Address;

  /** Forgets the last workspace and its images. The size is in macroblocks. */
  openWorkspace(arena: Address, width: number, height: number, isInHindsight: boolean): Address;
  openImage(space: Address): Address;
  /** Points to the address of a plane's first sample, and its stride. */
  planeOf(image: Address, index: number): Address;
  /** Points to the addresses of `Staging`'s arrays (assembly/pictures/image.ts). */
  stagingOf(space: Address): Address;
  /** Completes an image whose planes are copied in, from the staged arrays. `time` is in frames. */
  takeImage(space: Address, image: Address, time: number, coding: Coding): void;
  takeVectors(space: Address, image: Address): void;
  /** Stages the image's expected errors. */
  giveErrors(space: Address, image: Address): void;

  // assembly/correction.ts describes these.
  bridge(space: Address, earlier: Address, later: Address): void;
  cast(
    space: Address,
    image: Address,
    earlier: Address,
    later: Address,
    stillEarlier: Address,
    stillLater: Address,
  ): void;
  examine(space: Address, isInGap: boolean): number;
  correct(space: Address, network: Address, planes: number, leastWeight: number): void;

  // For training, between `examine` and `correct`.
  /** Points to the number of examined cells and the address of their places. */
  examinedOf(space: Address): Address;
  recordsOf(space: Address): Address;
}

/** The kernels, their memory and the networks in it. */
export interface Engine {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
  readonly arena: Address;
  readonly networks: { readonly heal: Address; readonly hindsight: Address };
}

/** Room for the kernels' static data. The memory grows to fit the largest picture. */
const INITIAL_BYTES = 1 << 20;

/** A network is its layers in base64. Each has its numbers of inputs and outputs in 16 bits, then what `applyLayer` reads. */
function loadNetwork(kernels: Kernels, memory: WebAssembly.Memory, base64: string): Address {
  const bytes = decodeBase64(base64);
  const network = kernels.openNetwork();
  for (let at = 0, index = 0; at < bytes.length; index++) {
    const [inputs, outputs] = new Uint16Array(bytes.buffer, at, 2);
    if (inputs !== (index === 0 ? FEATURES : WIDTH) || outputs !== WIDTH) {
      throw new Error('the weights do not fit the features of assembly/layout.ts: train them again');
    }
    const layer = bytes.subarray(at + 4, (at += 4 + outputs * (4 + 2 * inputs)));
    const address = kernels.openLayer(network, index, inputs);
    new Uint8Array(memory.buffer).set(layer, address);
  }
  return network;
}

let engine: Engine | undefined;

/** The one engine, made on first use. It keeps nothing from one workspace to the next, so all streams can share it. */
export function sharedEngine(): Engine {
  if (!engine) {
    const memory = createMemory(INITIAL_BYTES);
    const kernels = wasmProgram<Kernels>(healingWasm).instantiate(memory);
    const [heal, hindsight] = [healWeights, hindsightWeights].map((weights) => loadNetwork(kernels, memory, weights));
    engine = { kernels, memory, arena: kernels.openArena(), networks: { heal, hindsight } };
  }
  return engine;
}
