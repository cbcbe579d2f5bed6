// Level 1: 16x8 and 8x16 halves.
import { Side } from '@framemend/bitstream-model';
import { unitOf } from './parameters.js';
import type { Part, Recovery } from './recovery.js';
import { pairsOfOneKind, tryBetween } from './windows.js';

interface Half extends Part {
  /** The two neighbours along its long side, then the two at its ends. */
  readonly guides: readonly (readonly [number, number])[];
}

const { top, right, bottom, left } = Side;
const WIDE = { width: 16, height: 8 };
const TALL = { width: 8, height: 16 };

// prettier-ignore
const SPLITS: readonly (readonly Half[])[] = [
  [
    { x: 0, y: 0, ...WIDE, blocks: 0b0011, outerSides: left | top | right, guides: [[5, 4], [6, 11]] },
    { x: 0, y: 8, ...WIDE, blocks: 0b1100, outerSides: left | bottom | right, guides: [[8, 9], [7, 10]] },
  ],
  [
    { x: 0, y: 0, ...TALL, blocks: 0b0101, outerSides: top | left | bottom, guides: [[6, 7], [5, 8]] },
    { x: 8, y: 0, ...TALL, blocks: 0b1010, outerSides: top | right | bottom, guides: [[11, 10], [4, 9]] },
  ],
];

function recoverHalf(recovery: Recovery, half: Half): void {
  const { scene, neighbours, settings } = recovery;
  const unit = unitOf(settings);
  const match = recovery.match(half);
  for (const guide of half.guides) {
    for (const pair of pairsOfOneKind(scene, neighbours[guide[0]], neighbours[guide[1]])) {
      const spread = Math.max(Math.abs(pair[0].x - pair[1].x), Math.abs(pair[0].y - pair[1].y));
      if (spread <= settings.maxSpread * unit) tryBetween(match, pair, unit, settings.maxSpread);
    }
    if (recovery.commit(half, match)) return;
  }
}

/** Recovers the top and bottom halves whose neighbours agree; if there is neither, the left and right ones. */
export function recoverHalves(recovery: Recovery): void {
  for (const halves of SPLITS) {
    for (const half of halves) recoverHalf(recovery, half);
    if (recovery.recovered !== 0) return;
  }
}
