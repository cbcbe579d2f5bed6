import { createMemory, wasmProgram } from '@framemend/kernels';
import { fusionWasm } from '../generated/fusion.js';
import { loadNetworks } from './networks.js';

/** The pictures that the kernels can hold. See assembly/frame.ts. */
export const FrameRole = { current: 0, anchor: 1, second: 2, other: 3, otherAnchor: 4 } as const;
export type FrameRole = (typeof FrameRole)[keyof typeof FrameRole];

/** The fields that coded vectors can be projected into. See assembly/motion.ts. */
export const FieldRole = {
  own: 0,
  past: 1,
  ahead: 2,
  codedDisparity: 3,
  otherMotion: 4,
  toCurrent: 5,
  toAnchor: 6,
} as const;
export type FieldRole = (typeof FieldRole)[keyof typeof FieldRole];

/** A place in the kernels' memory. */
type Address = number;

/** The exports of assembly/index.ts. Holes are numbered in raster order. */
export interface Kernels {
  /** Where to copy a layer of a network. All layers are opened before the first scene. */
  openLayer(network: number, index: number, inputs: number, outputs: number): Address;

  /** Forgets the last scene. The size is in macroblocks; `planeBytes` is that of the staging area. */
  beginScene(width: number, height: number, planeBytes: number): void;
  /** Points to two addresses, to copy into: `state` and `inherited`. */
  openFrame(role: FrameRole, interpolated: boolean): Address;
  stagingArea(): Address;
  /** Copies a plane from the staging area into a frame. */
  takePlane(role: FrameRole, plane: number, stride: number): void;
  /** Numbers the holes of the current frame, and returns their count. */
  findHoles(): number;
  /** 1 if some hole has no known side. */
  hasDeepHole(): number;
  /** The number of the hole at a macroblock, or -1. */
  holeAt(mbX: number, mbY: number): number;
  /** The finished samples of one plane of a hole, with no gaps between the rows. */
  resultOf(hole: number, plane: number): Address;

  /** Points to five addresses, to copy into: `state`, `residual`, one list's `reference` and `vectors`, and their rules. */
  codedBuffers(): Address;
  /** Returns how many 8x8 blocks had a vector that the rules wanted. */
  projectInto(role: FieldRole): number;
  /** `ratio` is the bridging picture's time to the anchor over its time to the damaged picture. */
  buildBridge(ratio: number): void;
  setEffort(
    hypotheses: number,
    search: boolean,
    globalMotion: boolean,

    blend: boolean,
    overlap: boolean,
    finish: boolean,
  ): void;
  setCircumstances(
    secondScale: number,
    secondShift: number,
    anchorDistance: number,
    isIntra: boolean,
    qp: number,
  ): void;
  /** Returns how much of an intra picture was recognised in the anchor, from 0 to 1. */
  estimateMotion(): number;
  /** Returns the number of hypotheses. */
  blendHole(hole: number): number;
  /** How badly even the best hypothesis fitted the sides of a blended hole: log2 of 1 + the mean squared error. */
  borderErrorOf(hole: number): number;
  overlapHoles(): void;
  prepareFinish(hole: number): void;
  finishHole(hole: number): void;
  /** A 16-bit x and y for each quadrant of a blended hole: its displacement to the anchor. */
  motionOf(hole: number): Address;

  stretchMembrane(): void;
  /** Returns the number of hypotheses. */
  extrapolateHole(hole: number, waves: number, directions: number): number;

  // What the last call for a hole worked with. Training reads these.
  /** A hypothesis's patch; for -1, the picture around the hole. */
  patchOf(index: number): Address;
  featuresOf(index: number): Address;
  holeFeatureList(): Address;
  finishFeatureList(): Address;
  signalOf(correction: number): Address;
}

/** The kernels and their memory. */
export interface Engine {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
}

/** Room for the kernels' static data. The memory grows to fit the largest scene. */
const INITIAL_BYTES = 1 << 20;

let engine: Engine | undefined;

/** The one engine, made on first use. It keeps nothing from one scene to the next, so all streams can share it. */
export function sharedEngine(): Engine {
  if (!engine) {
    const memory = createMemory(INITIAL_BYTES);
    engine = { kernels: wasmProgram<Kernels>(fusionWasm).instantiate(memory), memory };
    loadNetworks(engine);
  }
  return engine;
}
