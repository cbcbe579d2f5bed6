import { copyPlane } from '@framemend/bitstream-model';
import type { Picture } from '@framemend/bitstream-model';
import type { Engine, FrameRole } from './kernels.js';

const GREY = 128;

/** Copies a picture into the kernels' memory. A grey one gets neutral chroma. */
export function loadFrame({ kernels, memory }: Engine, role: FrameRole, picture: Picture, interpolated = true): void {
  const pointers = kernels.openFrame(role, interpolated);
  const bytes = new Uint8Array(memory.buffer);
  const [y, u, v, state, inherited] = new Uint32Array(memory.buffer, pointers, 5);
  [y, u, v].forEach((address, index) => {
    const stride = kernels.lumaStride() >> (index ? 1 : 0);
    const plane = picture.planes[index];
    if (plane) copyPlane(plane, { ...plane, data: bytes.subarray(address), stride });
    else bytes.fill(GREY, address, address + (stride * picture.planes[0].height) / 2);
  });
  bytes.set(picture.macroblocks.state, state);
  bytes.set(picture.macroblocks.inherited, inherited);
  kernels.padFrame(role);
}
