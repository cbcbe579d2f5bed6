import { createPlane } from '@framemend/bitstream-model';
import type { Picture, Plane, Scene } from '@framemend/bitstream-model';
import type { Engine, FrameRole } from './kernels.js';

const GREY = 128;

const spanOf = ({ width, height, stride }: Plane): number => (height - 1) * stride + width;

/** Makes the kernels forget their last scene, and readies them for the pictures of this one. */
export function beginScene({ kernels }: Engine, { picture, references }: Scene): void {
  const spans = [picture, ...references].flatMap(({ planes }) => planes.map(spanOf));
  kernels.beginScene(picture.macroblocks.width, picture.macroblocks.height, Math.max(...spans));
}

/** One grey row that stands for all. */
function neutralChroma({ width, height }: Plane): Plane {
  return { ...createPlane(width / 2, 1, new Uint8Array(width / 2).fill(GREY)), height: height / 2, stride: 0 };
}

/** Copies a picture into the kernels' memory. */
export function loadFrame({ kernels, memory }: Engine, role: FrameRole, picture: Picture, interpolated: boolean): void {
  const pointers = kernels.openFrame(role, interpolated);
  const bytes = new Uint8Array(memory.buffer);
  const [state, inherited] = new Uint32Array(memory.buffer, pointers, 2);
  bytes.set(picture.macroblocks.state, state);
  bytes.set(picture.macroblocks.inherited, inherited);
  for (const index of [0, 1, 2]) {
    const plane = picture.planes[index] ?? neutralChroma(picture.planes[0]);
    bytes.set(plane.data.subarray(0, spanOf(plane)), kernels.stagingArea());
    kernels.takePlane(role, index, plane.stride);
  }
}
