import { MB_SIZE, MacroblockState, storeMotion } from '@framemend/bitstream-model';
import type { Hole, Picture, Scene } from '@framemend/bitstream-model';
import { RESULT_BYTES, RESULT_CB, RESULT_CR, RESULT_MOTION } from '../assembly/layout.js';
import type { Job } from './job.js';
import type { Address } from './kernels.js';

const PLANE_STARTS = [0, RESULT_CB, RESULT_CR];
const QUADRANT = MB_SIZE / 2;

/** Fills one hole of a solved scene. False if that macroblock was no hole when the scene was solved. */
export type Filler = (hole: Hole) => boolean;

/** Each macroblock's number among the holes, or -1. */
function numberHoles({ macroblocks: { state } }: Picture): { numbers: Int32Array; count: number } {
  const numbers = new Int32Array(state.length);
  let count = 0;
  for (let address = 0; address < state.length; address++) {
    numbers[address] = state[address] === MacroblockState.lost ? count++ : -1;
  }
  return { numbers, count };
}

function commitMotion(results: DataView, at: number, reference: number, picture: Picture, { mbX, mbY }: Hole): void {
  for (let quadrant = 0; quadrant < 4; quadrant++, at += 4) {
    const x = mbX * MB_SIZE + (quadrant & 1) * QUADRANT;
    const y = mbY * MB_SIZE + (quadrant >> 1) * QUADRANT;
    const motion = { reference, x: results.getInt16(at, true), y: results.getInt16(at + 2, true) };
    storeMotion(picture.macroblocks, { x, y, width: QUADRANT, height: QUADRANT }, motion);
  }
}

/**
 * Copies the results at `address` out of the kernels, into a filler that needs them no more. Given the anchor's index
 * among the scene's references, the filler also stores each hole's vectors.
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
    if (anchor !== undefined) commitMotion(results, result + RESULT_MOTION, anchor, picture, hole);
    return true;
  };
}

/**
 * Makes a strategy's `conceal` from a function that solves all holes of a scene at once, or declines them all. Each
 * step of a pipeline has settings of its own, and solves a scene when it is offered the first hole.
 */
export function solvingWholeScenes<Settings extends object>(
  solve: (scene: Scene, settings: Settings) => Filler | undefined,
): (hole: Hole, settings: Settings) => boolean {
  const solutions = new WeakMap<Scene, Map<Settings, Filler | undefined>>();
  return (hole, settings) => {
    const { scene } = hole;
    let fillers = solutions.get(scene);
    if (!fillers) solutions.set(scene, (fillers = new Map()));
    if (!fillers.has(settings)) fillers.set(settings, solve(scene, settings));
    return fillers.get(settings)?.(hole) ?? false;
  };
}
