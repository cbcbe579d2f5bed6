// The decoder makes one clock that only runs forward out of the video's times (docs/decoder.md, "Time"). The sound must
// be moved as the pictures are, so the same steps back are found here.
import type { NalUnit } from '@framemend/bitstream-model';
import { FramePace } from '../frame-pace.js';
import { NalType, nalType } from '../nal.js';
import { Bits } from './bits.js';

/** The decoder catches up a step back of at most this many seconds, and moves all later times for a longer one. */
export const MAX_OVERLAP = 0.1;
/** B pictures lie within this many seconds of the picture that they wait for. */
const MAX_REORDERING = 2;
const MAX_GROUP = 32;
const B_SLICE = 1;

/** A stretch of video in which time does not step back. All is in seconds. */
export interface Era {
  /** On the clock of its units. */
  start: number;
  end: number;
  /** What the decoder adds to its times. */
  readonly offset: number;
}

function isB(slice: Uint8Array): boolean {
  const bits = new Bits(slice, 8);
  bits.golomb();
  return bits.golomb() % 5 === B_SLICE;
}

export class VideoEras {
  readonly eras: Era[] = [];
  private readonly pace = new FramePace();
  /** The times of the last I or P picture and of the B pictures after it. The next such picture shows if they are wild. */
  private group: number[] = [];

  note({ data, pts }: NalUnit): void {
    const { group } = this;
    const type = nalType(data[0]);
    if (pts === undefined || (type !== NalType.slice && type !== NalType.idrSlice) || group.includes(pts)) return;
    if (pts < group[0] && isB(data)) {
      if (pts > group[0] - MAX_REORDERING && group.length < MAX_GROUP) group.push(pts);
      return;
    }
    const { latest = -Infinity } = this.pace;
    const isWild = pts > latest && !(group[0] > latest && group[0] < pts);
    if (!isWild) this.accept();
    this.group = [pts];
  }

  /** Takes the last group on trust, unless it steps back. */
  end(): void {
    if (this.group[0] > (this.pace.latest ?? -Infinity)) this.accept();
  }

  private accept(): void {
    const { group, pace, eras } = this;
    if (group.length === 0) return;
    const [start, last] = [Math.min(...group), eras.at(-1)];
    const overlap = last && group[0] <= pace.latest! ? last.end - start : 0;
    if (!last || overlap > MAX_OVERLAP) {
      eras.push({ start, end: start, offset: (last?.offset ?? 0) + overlap });
      pace.restart();
    }
    for (const pts of group) pace.add(pts);
    eras.at(-1)!.end = pace.latest! + pace.duration;
  }
}
