import { MacroblockState } from './macroblocks.js';
import type { Macroblocks } from './macroblocks.js';

/** The orders in which lost macroblocks can be concealed. */
export const holeOrders = ['most-surrounded', 'raster'] as const;
export type HoleOrder = (typeof holeOrders)[number];

// What a side neighbour adds to a hole's support. Received samples are worth more than guessed ones.
const RECEIVED_SUPPORT = 2;
const CONCEALED_SUPPORT = 1;
const MAX_SUPPORT = 4 * RECEIVED_SUPPORT;
/** The support of a macroblock that is not, or no longer, waiting. */
const DONE = -1;

function inRasterOrder(state: Uint8Array): Uint32Array {
  const addresses = new Uint32Array(state.length);
  let count = 0;
  for (let address = 0; address < state.length; address++) {
    if (state[address] === MacroblockState.lost) addresses[count++] = address;
  }
  return addresses.slice(0, count);
}

function supportFrom(state: number): number {
  if (state === MacroblockState.received) return RECEIVED_SUPPORT;
  return state === MacroblockState.concealed ? CONCEALED_SUPPORT : 0;
}

/** A queue for each amount of support. A hole that gains support is queued again, and its old entry is skipped. */
function bySupport({ width, state }: Macroblocks, holes: Uint32Array): Uint32Array {
  const support = new Int8Array(state.length).fill(DONE);
  const queues = Array.from({ length: MAX_SUPPORT + 1 }, (): number[] => []);
  const heads = new Uint32Array(queues.length);
  let best = 0;
  const enqueue = (address: number, amount: number): void => {
    support[address] = amount;
    queues[amount].push(address);
    best = Math.max(best, amount);
  };
  const raise = (address: number): void => {
    if (support[address] !== DONE) enqueue(address, support[address] + CONCEALED_SUPPORT);
  };
  for (const address of holes) {
    const x = address % width;
    const above = address >= width ? supportFrom(state[address - width]) : 0;
    const below = address + width < state.length ? supportFrom(state[address + width]) : 0;
    const left = x > 0 ? supportFrom(state[address - 1]) : 0;
    const right = x + 1 < width ? supportFrom(state[address + 1]) : 0;
    enqueue(address, above + below + left + right);
  }
  const order = new Uint32Array(holes.length);
  for (let count = 0; count < order.length;) {
    while (heads[best] === queues[best].length) best--;
    const address = queues[best][heads[best]++];
    if (support[address] !== best) continue;
    support[address] = DONE;
    order[count++] = address;
    const x = address % width;
    if (x + 1 < width) raise(address + 1);
    if (x > 0) raise(address - 1);
    if (address + width < state.length) raise(address + width);
    if (address >= width) raise(address - width);
  }
  return order;
}

/**
 * The addresses (`mbY * width + mbX`) of the lost macroblocks, in the order in which to conceal them. With
 * `most-surrounded` the next is always the one with the most neighbours, a received one counting twice. A picture
 * that was lost whole goes in raster order.
 */
export function orderHoles(macroblocks: Macroblocks, order: HoleOrder = 'most-surrounded'): Uint32Array {
  const holes = inRasterOrder(macroblocks.state);
  return order === 'raster' || holes.length === macroblocks.state.length ? holes : bySupport(macroblocks, holes);
}
