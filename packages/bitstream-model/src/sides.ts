import { MacroblockState, stateAt } from './macroblocks.js';
import type { Hole } from './scene.js';

/** The sides of a block, as bits of a mask. */
export const Side = { top: 1, right: 2, bottom: 4, left: 8 } as const;

/** The sides of a hole beyond which lies a macroblock in `state`, as a mask of `Side`. */
function sidesIn({ scene, mbX, mbY }: Hole, state: MacroblockState): number {
  const { macroblocks } = scene.picture;
  return (
    (stateAt(macroblocks, mbX, mbY - 1) === state ? Side.top : 0) |
    (stateAt(macroblocks, mbX + 1, mbY) === state ? Side.right : 0) |
    (stateAt(macroblocks, mbX, mbY + 1) === state ? Side.bottom : 0) |
    (stateAt(macroblocks, mbX - 1, mbY) === state ? Side.left : 0)
  );
}

/** How many sides a mask of `Side` holds. */
export function countSides(sides: number): number {
  return (sides & 1) + ((sides >> 1) & 1) + ((sides >> 2) & 1) + (sides >> 3);
}

/**
 * The sides of a hole that have samples, as a mask of `Side`. Concealed neighbours are left out if at least
 * `enoughReceived` sides were received; by default they always count.
 */
export function validSides(hole: Hole, enoughReceived = 4): number {
  const received = sidesIn(hole, MacroblockState.received);
  return countSides(received) >= enoughReceived ? received : received | sidesIn(hole, MacroblockState.concealed);
}
