// Finds the place of each packet of a track in the output, once all of the video is known. All is in seconds.
import type { SoundPacket } from './packet.js';
import { MAX_OVERLAP, type Era } from './video-eras.js';

/** Sound may begin before the pictures of an era, or outlast them, by this much. */
const ERA_MARGIN = 2;
/** A packet this near to the end of the one before is taken to follow it, since cameras stamp sound unevenly. */
const MAX_JITTER = 0.05;
/** Where the lengths of packets are unknown, a step of more than this is a gap. */
const LONGEST_PACKET = 1;

/** The time in the output for one on the decoder's clock, unless that was left out. */
export type ToOutput = (time: number) => number | undefined;

export class Placement {
  /** The track has holes, which players that only count samples would close up. */
  hasGaps = false;
  private era = 0;
  /** A packet waits for the next, which shows if its time is wild. */
  private held: SoundPacket | undefined;
  /** The input's time of the last packet that was not wild. */
  private previous = -Infinity;
  /** The last packet written: its time in the output, how far it was moved for that, and where it ends if that is known. */
  private last: { readonly time: number; readonly shift: number; readonly end?: number } | undefined;

  constructor(
    private readonly eras: readonly Era[],
    private readonly toOutput: ToOutput,
    private readonly write: (data: Uint8Array, time: number) => void,
  ) {}

  push(next: SoundPacket): void {
    const { held, previous } = this;
    const isWild = held && next.time >= previous && (held.time < previous || held.time > next.time);
    if (held && !isWild) this.place(held);
    this.held = isWild ? { ...next, afterLoss: true } : next;
  }

  end(): void {
    if (this.held && this.held.time - this.previous < LONGEST_PACKET) this.place(this.held);
  }

  private place(packet: SoundPacket): void {
    const era = this.eraOf(packet.time);
    this.previous = packet.time;
    const time = era && this.toOutput(packet.time + era.offset);
    if (time !== undefined) this.append(packet, time);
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

  private append({ time: stamp, duration, afterLoss, data }: SoundPacket, due: number): void {
    const { last } = this;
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
    this.write(data, time);
    this.last = { time, shift, end: duration === undefined ? undefined : time + duration };
  }
}
