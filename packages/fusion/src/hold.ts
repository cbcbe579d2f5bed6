// A guess that is made from a guess, picture after picture, drifts ever further from anything that was seen. So after a
// while the last one stays as it is, until something arrives.
import { MacroblockState, stateAt } from '@framemend/bitstream-model';
import type { Picture, Scene } from '@framemend/bitstream-model';
import { fillFromPicture } from '@framemend/kernels';
import type { Filler } from '@framemend/registry';
import type { Cast } from './cast.js';

/** A held block's expected mean squared error grows by this factor with each picture, up to that of a random one. */
const AGEING = 1.05;
const MAX_ERROR = 4000;

const streakOf = (picture: Picture, address: number): number => picture.macroblocks.streak?.[address] ?? 0;

function isStale({ macroblocks }: Picture, { anchor, other }: Cast, maxStreak: number, address: number): boolean {
  if (streakOf(anchor, address) < maxStreak) return false;
  const [mbX, mbY] = [address % macroblocks.width, Math.floor(address / macroblocks.width)];
  const isReceived = (across: number, down: number): boolean =>
    stateAt(macroblocks, mbX + across, mbY + down) === MacroblockState.received;
  if (isReceived(-1, 0) || isReceived(1, 0) || isReceived(0, -1) || isReceived(0, 1)) return false;
  return !other || streakOf(other, address) > 0;
}

function ageErrors(
  { macroblocks: { width, expectedError } }: Picture,
  anchor: Picture,
  mbX: number,
  mbY: number,
): void {
  const before = anchor.macroblocks.expectedError;
  for (let quadrant = 0; expectedError && before && quadrant < 4; quadrant++) {
    const block = (2 * mbY + (quadrant >> 1)) * 2 * width + 2 * mbX + (quadrant & 1);
    expectedError[block] = Math.min(AGEING * before[block], MAX_ERROR);
  }
}

/** Repeats the anchor in the holes that have had no evidence for too long. The rest, if any, are left to `solve`. */
export function holding(
  scene: Scene,
  cast: Cast,
  maxStreak: number,
  solve: () => Filler | undefined,
): Filler | undefined {
  const { picture } = scene;
  const { state, width } = picture.macroblocks;
  const stale = state.map((each, address) =>
    Number(each === MacroblockState.lost && isStale(picture, cast, maxStreak, address)),
  );
  if (!stale.includes(1)) return solve();
  const fillOther = state.some((each, address) => each === MacroblockState.lost && !stale[address])
    ? solve()
    : undefined;
  const reference = scene.references.indexOf(cast.anchor);
  return (hole) => {
    if (!stale[hole.mbY * width + hole.mbX]) return fillOther?.(hole) ?? false;
    fillFromPicture(hole, reference);
    ageErrors(picture, cast.anchor, hole.mbX, hole.mbY);
    return true;
  };
}
