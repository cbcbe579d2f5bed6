import { MB_SIZE, MacroblockState, storeMotion } from '@framemend/bitstream-model';
import type { Hole, Picture, Scene } from '@framemend/bitstream-model';
import type { Filler } from '@framemend/registry';
import { RESULT_BYTES, RESULT_CB, RESULT_CR, RESULT_ERRORS, RESULT_MOTION } from '../assembly/layout.js';
import type { Job } from './job.js';
import type { Address } from './kernels.js';

const PLANE_STARTS = [0, RESULT_CB, RESULT_CR];
const QUADRANT = MB_SIZE / 2;

/** Each macroblock's number among the holes, or -1. */
function numberHoles({ macroblocks: { state } }: Picture): { numbers: Int32Array; count: number } {
  const numbers = new Int32Array(state.length);
  let count = 0;
  for (let address = 0; address < state.length; address++) {
    numbers[address] = state[address] === MacroblockState.lost ? count++ : -1;
  }
  return { numbers, count };
}

/** Stores each quadrant's vector and expected error. */
function commitQuadrants(
  results: DataView,
  result: number,
  reference: number,
  { macroblocks }: Picture,
  { mbX, mbY }: Hole,
): void {
  const { width, expectedError } = macroblocks;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const at = result + RESULT_MOTION + 4 * quadrant;
    const x = mbX * MB_SIZE + (quadrant & 1) * QUADRANT;
    const y = mbY * MB_SIZE + (quadrant >> 1) * QUADRANT;
    const motion = { reference, x: results.getInt16(at, true), y: results.getInt16(at + 2, true) };
    storeMotion(macroblocks, { x, y, width: QUADRANT, height: QUADRANT }, motion);
    if (expectedError)
      expectedError[(2 * width * y + x) / QUADRANT] = results.getFloat32(result + RESULT_ERRORS + 4 * quadrant, true);
  }
}

/**
 * Copies the results at `address` out of the kernels, into a filler that needs them no more. Given the anchor's index
 * among the scene's references, the filler also stores each hole's vectors and expected errors.
 */
export function takeResults({ memory }: Job, address: Address, { picture }: Scene, anchor?: number): Filler {
  const { numbers, count } = numberHoles(picture);
  const results = new DataView(memory.buffer.slice(address, address + count * RESULT_BYTES));
  const planes = picture.planes.map(({ data }) => new DataView(data.buffer, data.byteOffset, data.byteLength));
  const { width, height } = picture.macroblocks;
  return (hole) => {
    const { mbX, mbY } = hole;
    const number = mbX >= 0 && mbX < width && mbY >= 0 && mbY < height ? numbers[mbY * width + mbX] : -1;
    if (number < 0) return false;
    const result = number * RESULT_BYTES;
    for (let index = 0; index < planes.length; index++) {
      const { stride } = picture.planes[index];
      const size = index ? MB_SIZE / 2 : MB_SIZE;
      let from = result + PLANE_STARTS[index];
      for (let row = (mbY * stride + mbX) * size, y = 0; y < size; y++, row += stride) {
        for (let x = 0; x < size; x += 4, from += 4)
          planes[index].setInt32(row + x, results.getInt32(from, true), true);
      }
    }
    if (anchor !== undefined) commitQuadrants(results, result, anchor, picture, hole);
    return true;
  };
}
