// Where lost reference frames stood in display order, when order counts are coded freely (pic_order_cnt_type 0).
// They take places that no frame around the loss has. An "anchor" is a frame shown after all decoded before it.

export interface Surroundings {
  readonly step: number;
  /** The order counts of the frames before the loss, in decoding order. */
  readonly before: readonly number[];
  /** Those of the frames after it, and whether each has B slices. */
  readonly after: readonly { readonly poc: number; readonly isB: boolean }[];
  /** The stream uses B frames as references. */
  readonly pyramid: boolean;
}

/** A group of pictures has a reference B frame from this length on, its anchor included. */
const MIN_PYRAMID_GROUP = 3;
/** Bounds the search, whatever counts a damaged stream holds. */
const MAX_PLACES = 1024;

function freePlaces(low: number, high: number, step: number, taken: ReadonlySet<number>): number[] {
  const count = Math.max(Math.min(Math.ceil((high - low) / step) - 1, MAX_PLACES), 0);
  return Array.from({ length: count }, (_, i) => low + (i + 1) * step).filter((poc) => !taken.has(poc));
}

/** The free place nearest to the middle of a group, which is where encoders put its reference B frame. */
function middleOf(low: number, high: number, step: number, taken: ReadonlySet<number>): number | undefined {
  if (high - low < MIN_PYRAMID_GROUP * step) return undefined;
  const middle = (low + high - step / 2) / 2;
  return freePlaces(low, high, step, taken).sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))[0];
}

/** The last of the lost anchors: it ends the first run of free places after the B frames that depend on it. */
function lastLostAnchor({ step, after }: Surroundings, top: number, taken: ReadonlySet<number>): number | undefined {
  const nextAnchor = after.findIndex(({ isB }) => !isB);
  const orphans = nextAnchor < 0 ? after : after.slice(0, nextAnchor);
  const floor = Math.max(top, ...orphans.map(({ poc }) => poc));
  if (nextAnchor < 0) return floor + step;
  const places = freePlaces(floor, after[nextAnchor].poc, step, taken);
  return places.find((poc, i) => places[i + 1] !== poc + step);
}

/** The order counts of `count` lost references, in decoding order. */
export function placeLostReferences(count: number, surroundings: Surroundings): number[] {
  const { step, before, after, pyramid } = surroundings;
  const taken = new Set([...before, ...after.map(({ poc }) => poc)]);
  const placed: number[] = [];
  const place = (poc: number | undefined): void => {
    if (poc === undefined || placed.length === count) return;
    placed.push(poc);
    taken.add(poc);
  };

  let top = Math.max(...before);
  // A loss straight after an anchor starts with that anchor's reference B frame.
  if (pyramid && before.length > 1 && before.at(-1) === top)
    place(middleOf(Math.max(...before.slice(0, -1)), top, step, taken));

  const last = lastLostAnchor(surroundings, top, taken) ?? top;
  const remaining = count - placed.length;
  const places = (last - top) / step;
  const withBs = pyramid ? Math.min(remaining >> 1, Math.floor((places - remaining) / (MIN_PYRAMID_GROUP - 2))) : 0;
  for (let groups = remaining - Math.max(withBs, 0); groups > 0 && top < last; groups--) {
    const anchor = top + step * Math.ceil((last - top) / step / groups);
    place(anchor);
    if (count - placed.length >= groups) place(middleOf(top, anchor, step, taken));
    top = anchor;
  }
  // With no free place left, the rest still have to fill the reference lists.
  while (placed.length < count) place(top);
  return placed;
}
