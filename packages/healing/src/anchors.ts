// Which pictures a sweep goes through, and which of them others are predicted from.
import { MB_SIZE, MacroblockState, blockIndex, isDamagedAt } from '@framemend/bitstream-model';
import type { OutputPicture, Stretch } from '@framemend/bitstream-model';

/** The pictures that follow a stretch are read at least this far, and then until they show this share of what they can. */
const LEAST_LEAD = 3;
const ENOUGH_SEEN = 0.9;
/** If no more than this share of the damage is ever refreshed in them, it is not worth the walk. */
const TOO_LITTLE_SEEN = 0.1;

/** The times of the pictures that received macroblocks are predicted from, judging by one block of each. */
export function referenceTimes({ macroblocks, view, field }: OutputPicture): number[] {
  const { width, state, reference, targets } = macroblocks;
  const isUsed = new Uint8Array(256);
  for (let address = 0; address < state.length; address++) {
    if (state[address] !== MacroblockState.received) continue;
    const block = blockIndex(macroblocks, (address % width) * MB_SIZE, Math.floor(address / width) * MB_SIZE);
    isUsed[reference[0][block] & 255] = isUsed[reference[1][block] & 255] = 1;
  }
  return targets
    .filter((target, index) => isUsed[index] && target.view === view && target.field === field)
    .map(({ time }) => time);
}

/** As many of the pictures after a stretch as have something to tell. */
function usefulLead({ pictures, after }: Stretch): readonly OutputPicture[] {
  if (after.length <= LEAST_LEAD) return after;
  const last = pictures.at(-1)!.macroblocks;
  let unseen = Array.from(last.state.keys()).filter((address) => isDamagedAt(last, address));
  const damaged = unseen.length;
  const seen = after.map(
    ({ macroblocks }) => damaged - (unseen = unseen.filter((address) => isDamagedAt(macroblocks, address))).length,
  );
  const wanted = seen.at(-1)! > TOO_LITTLE_SEEN * damaged ? ENOUGH_SEEN * seen.at(-1)! : 0;
  const end = after.findIndex(
    ({ type }, index) => index + 1 >= LEAST_LEAD && seen[index] >= wanted && type !== 'B' && type !== 'lost',
  );
  return end < 0 ? after : after.slice(0, end + 1);
}

/** The places of the anchors. A lost picture is one if the next anchor is predicted from it first of all. */
export function findAnchors(all: readonly OutputPicture[]): number[] {
  const anchors = [all.length - 1];
  for (let place = all.length - 2; place >= 0; place--) {
    const { type, time } = all[place];
    const next = all[anchors[0]];
    const isReference = (): boolean =>
      next.type !== 'lost' && time === Math.max(...referenceTimes(next).filter((other) => other < next.time));
    if (place === 0 || (type === 'lost' ? isReference() : type !== 'B')) anchors.unshift(place);
  }
  return anchors;
}

/** A stretch with the witnesses that are of use, in display order. */
export function picturesToSweep(stretch: Stretch): OutputPicture[] {
  const known = [...(stretch.before ? [stretch.before] : []), ...stretch.pictures, ...usefulLead(stretch)];
  // Nothing is known of a gap's far side until a picture arrives.
  return known.slice(0, known.findLastIndex(({ type }) => type !== 'lost') + 1);
}
