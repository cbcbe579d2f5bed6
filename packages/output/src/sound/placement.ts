// Finds the place of each packet of a track in the output, once all of the video is known. All is in seconds.
import type { Packet } from '../spool.js';

/** Sound may begin before the pictures of an era, or outlast them, by this much. */
const ERA_MARGIN = 2;
/** A packet this near to the end of the one before is taken to follow it, since cameras stamp sound unevenly. */
const MAX_JITTER = 0.05;
/** Where the lengths of packets are unknown, a step of more than this is a gap. */
const LONGEST_PACKET = 1;

/** The decoder catches up a step back of at most this much, and moves all later times for a longer one. */
const MAX_OVERLAP = 0.1;
/** So many later packets show whether a time is wild. All the frames of a PES packet share its error. */
const WITNESSES = 64;

/** A stretch of video in which the input's clock does not step back. */
export interface Era {
  /** On that clock. */
  readonly start: number;
  end: number;
  /** What the decoder adds to its times. */
  readonly offset: number;
}

/** The time in the output for one on the decoder's clock, unless that was left out. */
export type ToOutput = (time: number) => number | undefined;

export class Placement<Item extends Packet> {
  /** The track has holes, which players that only count samples would close up. */
  hasGaps = false;
  private era = 0;
  private readonly waiting: Item[] = [];
  /** Sound has been lost, or has had no place, since the last packet that was written. */
  private afterLoss = false;
  /** The input's time of the last packet that was not wild. */
  private previous = -Infinity;
  /** How long that packet lasts, or else how long the one before it did. */
  private step = 0;
  /** The last packet written: its time in the output, how far it was moved for that, and where it ends if that is known. */
  private last: { readonly time: number; readonly shift: number; readonly end?: number } | undefined;

  constructor(
    private readonly eras: readonly Era[],
    private readonly toOutput: ToOutput,
    private readonly write: (data: Uint8Array, time: number, packet: Item) => void,
  ) {}

  push(packet: Item): void {
    if (this.waiting.push(packet) > WITNESSES) this.advance();
  }

  end(): void {
    while (this.waiting.length > 0) this.advance();
  }

  private advance(): void {
    const isWild = this.isWild();
    const packet = this.waiting.shift()!;
    this.afterLoss ||= isWild || packet.afterLoss;
    if (!isWild) this.place(packet);
  }

  /** Whether the first packet jumps away, and a later one jumps back. */
  private isWild(): boolean {
    const { waiting, previous } = this;
    const jump = waiting[0].time - previous;
    if (previous === -Infinity || (jump >= -MAX_JITTER && jump <= this.step + MAX_JITTER)) return false;
    return waiting.some(({ time }, index) => {
      const isOnCourse = time > previous && (jump > 0 ? time < previous + jump : time < previous + ERA_MARGIN);
      return isOnCourse && (time - waiting[index - 1]?.time) / jump < (jump > 0 ? 0 : -1);
    });
  }

  private place(packet: Item): void {
    const era = this.eraOf(packet.time);
    this.step = packet.duration ?? Math.max(0, Math.min(packet.time - this.previous, LONGEST_PACKET));
    this.previous = packet.time;
    const time = era && this.toOutput(packet.time + era.offset);
    if (time === undefined) this.afterLoss = true;
    else this.append(packet, time);
  }

  /** Undefined if no picture goes with this time. Eras may overlap, so the sound's own steps say when it moves on. */
  private eraOf(time: number): Era | undefined {
    const { eras, previous } = this;
    const holds = ({ start, end }: Era): boolean => time > start - ERA_MARGIN && time < end + ERA_MARGIN;
    const [current, next] = [eras[this.era], eras.at(this.era + 1)];
    if (!current) return undefined;
    const stepsBack = time < previous - MAX_OVERLAP;
    const isDue = next && (previous > current.end - ERA_MARGIN || time < next.start + ERA_MARGIN);
    if (next && (!holds(current) || (stepsBack && isDue))) {
      const later = eras.findIndex((era, index) => index > this.era && holds(era));
      if (later >= 0) this.era = later;
    }
    const era = eras[this.era];
    if (time < era.start) return undefined;
    // After the last picture, sound is kept for as long as it runs on.
    const runsOn = era === eras.at(-1) && (holds(era) || this.follows(time + era.offset));
    return time < era.end || runsOn ? era : undefined;
  }

  private follows(time: number): boolean {
    return (this.toOutput(time) ?? Infinity) - (this.last?.time ?? -Infinity) < ERA_MARGIN;
  }

  private append(packet: Item, due: number): void {
    const { time: stamp, duration, data } = packet;
    const { last, afterLoss } = this;
    const shift = due - stamp;
    let time = due;
    if (last?.end !== undefined) {
      const late = due - last.end;
      if (late < -MAX_JITTER) return;
      if (late > (afterLoss ? Math.min((duration ?? 0) / 2, MAX_JITTER) : MAX_JITTER)) this.hasGaps = true;
      else time = last.end;
    } else if (last) {
      if (due < last.time) return;
      this.hasGaps ||= afterLoss || due - last.time > LONGEST_PACKET || Math.abs(shift - last.shift) > MAX_JITTER;
    }
    this.write(data, time, packet);
    this.afterLoss = false;
    this.last = { time, shift, end: duration === undefined ? undefined : time + duration };
  }
}

/** The clock of an output, as its sound needs to know it. */
export interface OutputClock {
  readonly eras: readonly Era[];
  readonly toOutput: ToOutput;
}

/** The packets that have a place in the output, at their times there. `found` is told if gaps lie between them. */
export async function* placed<Item extends Packet>(
  packets: AsyncIterable<Item>,
  { eras, toOutput }: OutputClock,
  found = { hasGaps: false },
): AsyncGenerator<Item> {
  const ready: Item[] = [];
  const placement = new Placement<Item>(eras, toOutput, (_, time, packet) => ready.push({ ...packet, time }));
  for await (const packet of packets) {
    placement.push(packet);
    if (ready.length > 0) yield ready.pop()!;
  }
  placement.end();
  found.hasGaps = placement.hasGaps;
  yield* ready;
}

/** The same clock, on which sound may begin `lead` seconds before the first picture. */
export function withLead({ eras: [first, ...later], toOutput }: OutputClock, lead: number): OutputClock {
  if (!first) return { eras: [], toOutput };
  const zero = first.start + first.offset;
  return {
    eras: [{ ...first, start: first.start - lead }, ...later],
    toOutput: (time) => (time < zero ? time - zero : toOutput(time)),
  };
}
