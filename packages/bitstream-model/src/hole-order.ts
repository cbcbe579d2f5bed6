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

/** Holes by their support, first come first served. One that gains support is queued again; its old entry is skipped. */
class HoleQueue {
  private readonly support: Int8Array;
  private readonly queues = Array.from({ length: MAX_SUPPORT + 1 }, (): number[] => []);
  private readonly heads = new Int32Array(MAX_SUPPORT + 1);
  private best = 0;

  constructor(macroblockCount: number) {
    this.support = new Int8Array(macroblockCount).fill(DONE);
  }

  add(address: number, support: number): void {
    this.support[address] = support;
    this.queues[support].push(address);
    this.best = Math.max(this.best, support);
  }

  /** Tells a macroblock, if it is waiting, that a neighbour has been concealed. */
  raise(address: number): void {
    if (this.support[address] !== DONE) this.add(address, this.support[address] + CONCEALED_SUPPORT);
  }

  take(): number {
    for (;;) {
      while (this.heads[this.best] === this.queues[this.best].length) this.best--;
      const address = this.queues[this.best][this.heads[this.best]++];
      if (this.support[address] !== this.best) continue;
      this.support[address] = DONE;
      return address;
    }
  }
}

function supportAt({ width, state }: Macroblocks, address: number): number {
  const x = address % width;
  const above = address >= width ? supportFrom(state[address - width]) : 0;
  const below = address + width < state.length ? supportFrom(state[address + width]) : 0;
  const left = x > 0 ? supportFrom(state[address - 1]) : 0;
  const right = x + 1 < width ? supportFrom(state[address + 1]) : 0;
  return above + below + left + right;
}

function takeAndRaise(queue: HoleQueue, { width, state }: Macroblocks): number {
  const address = queue.take();
  const x = address % width;
  if (x + 1 < width) queue.raise(address + 1);
  if (x > 0) queue.raise(address - 1);
  if (address + width < state.length) queue.raise(address + width);
  if (address >= width) queue.raise(address - width);
  return address;
}

function bySupport(macroblocks: Macroblocks, holes: Uint32Array): Uint32Array {
  const queue = new HoleQueue(macroblocks.state.length);
  holes.forEach((address) => queue.add(address, supportAt(macroblocks, address)));
  return holes.map(() => takeAndRaise(queue, macroblocks));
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
