// The order in which a stretch is corrected. Its anchors, the pictures that others are predicted from, go from last to
// first, each handing its correction to the one before. The pictures between two anchors follow once both are done.
import { MB_SIZE, MacroblockState, blockIndex, isDamagedAt } from '@framemend/bitstream-model';
import type { OutputPicture, Stretch } from '@framemend/bitstream-model';
import { timingAround } from './timing.js';
import { Workspace } from './workspace.js';
import type { Observer } from './workspace.js';

/** The pictures that follow a stretch are read at least this far, and then until they show this share of what they can. */
const LEAST_LEAD = 3;
const ENOUGH_SEEN = 0.9;
/** If no more than this share of the damage is ever refreshed in them, it is not worth the walk. */
const TOO_LITTLE_SEEN = 0.1;
/** The corrections of this many references are kept at a time. */
const MAX_KEPT = 5;

/** The times of the pictures that received macroblocks are predicted from, judging by one block of each. */
function referenceTimes({ macroblocks, view, field }: OutputPicture): number[] {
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
function findAnchors(all: readonly OutputPicture[]): number[] {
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

class Sweep {
  readonly changed: OutputPicture[] = [];
  private readonly workspace: Workspace;
  /** The nearest intra pictures on either side of the work in hand, or else the ends. */
  private stills: { stillEarlier?: OutputPicture; stillLater?: OutputPicture } = {};

  constructor(
    private readonly stretch: Stretch,
    private readonly all: readonly OutputPicture[],
    observer?: Observer,
  ) {
    const intervals = all.slice(1).map(({ time }, place) => time - all[place].time);
    const step = intervals.sort((a, b) => a - b)[intervals.length >> 1] || 1;
    this.workspace = new Workspace(all[0], timingAround(all[0], stretch.packing, step), 'hindsight', observer);
  }

  run(): void {
    const { all, stretch } = this;
    const anchors = findAnchors(all);
    for (let turn = anchors.length - 1; turn >= 0; turn--) {
      const [place, next] = [anchors[turn], anchors[turn + 1]];
      const [earlier, anchor, later] = [all[anchors[turn - 1]], all[place], all[next]];
      if (later && (later.type === 'I' || !this.stills.stillLater)) this.stills.stillLater = later;
      this.stills.stillEarlier = anchor.type === 'lost' ? earlier : this.intraBefore(place);
      if (anchor !== stretch.before) this.correct(anchor, earlier, later);
      this.stills.stillEarlier = this.intraBefore(place + 1);
      if (later) this.correctBetween(all.slice(place, next + 1));
      this.workspace.keepOnly([earlier, anchor, ...Object.values(this.stills)]);
    }
  }

  private intraBefore(place: number): OutputPicture | undefined {
    return this.all.slice(0, place).findLast(({ type }, index) => type === 'I' || index === 0);
  }

  private correct(picture: OutputPicture, earlier?: OutputPicture, later?: OutputPicture, isInGap = false): void {
    const stills = isInGap ? { stillEarlier: earlier, stillLater: later } : this.stills;
    if (
      !this.workspace.correct(picture, { earlier, later, ...stills }, isInGap) ||
      !this.stretch.pictures.includes(picture)
    )
      return;
    this.workspace.writeBack(picture);
    this.changed.push(picture);
  }

  /** `group` begins and ends with an anchor. References go first, then the other received pictures, then the gaps. */
  private correctBetween(group: readonly OutputPicture[]): void {
    const inner = group.slice(1, -1);
    if (!inner.some((picture) => this.stretch.pictures.includes(picture))) return;
    const used = inner.flatMap((picture) => (picture.type === 'lost' ? [] : referenceTimes(picture)));
    const uses = ({ time }: OutputPicture): number => used.filter((other) => other === time).length;
    const references = [group[0], group.at(-1)!];
    const nearest = (among: readonly OutputPicture[], picture: OutputPicture): [OutputPicture, OutputPicture] => {
      const place = group.indexOf(picture);
      return [
        group.slice(0, place).findLast((each) => among.includes(each))!,
        group.slice(place + 1).find((each) => among.includes(each))!,
      ];
    };
    const tidy = (...more: OutputPicture[]): void =>
      this.workspace.keepOnly([...references.slice(0, MAX_KEPT), ...more, ...Object.values(this.stills)]);

    const received = inner
      .filter((picture) => picture.type !== 'lost' || uses(picture) > 0)
      .sort((a, b) => uses(b) - uses(a));
    for (const picture of received) {
      this.correct(picture, ...nearest(references, picture));
      if (uses(picture) > 0) references.push(picture);
      tidy();
    }
    let bridged: OutputPicture | undefined;
    for (const picture of inner.filter((each) => !received.includes(each) && this.stretch.pictures.includes(each))) {
      const [earlier, later] = nearest([...references, ...received], picture);
      if (earlier !== bridged) this.workspace.bridge((bridged = earlier), later);
      this.correct(picture, earlier, later, true);
      tidy(earlier, later);
    }
  }
}

/** Corrects a stretch, and returns the pictures that changed. */
export function sweep(stretch: Stretch, observer?: Observer): OutputPicture[] {
  const known = [...(stretch.before ? [stretch.before] : []), ...stretch.pictures, ...usefulLead(stretch)];
  // Nothing is known of a gap's far side until a picture arrives.
  const all = known.slice(0, known.findLastIndex(({ type }) => type !== 'lost') + 1);
  if (all.length < 2) return [];
  const work = new Sweep(stretch, all, observer);
  work.run();
  return work.changed;
}
