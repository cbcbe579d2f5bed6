import { createPlane } from '@framemend/bitstream-model';
import type { Picture, Plane, Scene } from '@framemend/bitstream-model';
import type { FrameRole } from '../assembly/layout.js';
import type { Address, Engine } from './kernels.js';

const GREY = 128;

/** The repair of one scene inside an engine. It lasts until that engine begins another. */
export interface Job extends Pick<Engine, 'kernels' | 'memory'> {
  /** Of the kernels' `Job`. */
  readonly address: Address;
  /** Where each plane is put before the kernels pad it. */
  readonly staging: Address;
}

const spanOf = ({ width, height, stride }: Plane): number => (height - 1) * stride + width;

/** Copies an array to an address that was reserved for it. */
export function copyTo({ memory }: Pick<Engine, 'memory'>, address: Address, array: ArrayBufferView): Address {
  new Uint8Array(memory.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
  return address;
}

function copyIn(engine: Pick<Engine, 'kernels' | 'memory'>, array: ArrayBufferView): Address {
  return copyTo(engine, engine.kernels.reserve(array.byteLength), array);
}

/** Gives the kernels a scene's holes and the networks. */
export function beginJob(engine: Engine, { picture, references }: Scene): Job {
  const { kernels, memory } = engine;
  const { width, height, state } = picture.macroblocks;
  const { temporal, spatial, finish } = engine.networks;
  kernels.clear();
  const address = kernels.createJob(
    width,
    height,
    copyIn(engine, state),
    copyIn(engine, temporal),
    copyIn(engine, spatial),
    copyIn(engine, finish),
  );
  const spans = [picture, ...references].flatMap(({ planes }) => planes.map(spanOf));
  return { kernels, memory, address, staging: kernels.reserve(Math.max(...spans)) };
}

/** One grey row that stands for all. */
function neutralChroma({ width, height }: Plane): Plane {
  return { ...createPlane(width / 2, 1, new Uint8Array(width / 2).fill(GREY)), height: height / 2, stride: 0 };
}

/** Copies a picture into the kernels' memory. */
export function loadFrame(job: Job, role: FrameRole, { planes, macroblocks }: Picture, interpolated: boolean): void {
  const { kernels, address, staging } = job;
  const {
    state,
    inherited,
    streak = new Uint8Array(state.length),
    expectedError = new Float32Array(4 * state.length),
  } = macroblocks;
  const [states, shares, streaks, errors] = [state, inherited, streak, expectedError].map((array) =>
    copyIn(job, array),
  );
  kernels.openFrame(address, role, interpolated, states, shares, streaks, errors);
  for (const index of [0, 1, 2]) {
    const plane = planes[index] ?? neutralChroma(planes[0]);
    kernels.takePlane(address, role, index, copyTo(job, staging, plane.data.subarray(0, spanOf(plane))), plane.stride);
  }
}
