import type { Step } from './pace.js';
import { counterGap } from './packet.js';

/** Segments are taken to be as long as their neighbours to within this share, and so few to be missing in a row. */
const LENGTH_TOLERANCE = 0.1;
const MAX_MISSING_SEGMENTS = 4;

/** What is known where a PES packet begins. */
export interface PesStart {
  readonly counter: number;
  /** The PES packet before it showed a sign of its end. */
  readonly afterEnd: boolean;
  readonly step: Step;
  /** Its decoding time, and the one that was due, in seconds. */
  readonly dts: number;
  readonly due: number;
}

/**
 * Tells the joint between two segments from a hole. The segments of HLS, and recordings that were put end to end, each
 * begin with the tables, and often count their packets anew.
 */
export class Segments {
  /** The counters with which the association table and the video began. */
  private firstTable: number | undefined;
  private firstVideo: number | undefined;
  private lastTable: number | undefined;
  /** Of an association table since the last packet of video: whether its counter jumped, and whether it began anew. */
  private table: { jumps: boolean; restarts: boolean } | undefined;
  /** When this segment began and how long the one before it lasted, in seconds. */
  private start: number | undefined;
  private length: number | undefined;

  noteTable(counter: number): void {
    const jumps = this.lastTable !== undefined && counterGap(this.lastTable, counter) > 0;
    this.firstTable ??= counter;
    this.lastTable = counter;
    this.table ??= { jumps, restarts: counter === 0 || counter === this.firstTable };
  }

  noteVideo(counter: number, dts: number | undefined): void {
    this.firstVideo ??= counter;
    this.start ??= dts;
    this.table = undefined;
  }

  /** Whether a segment begins here with nothing missing before it. `jumps` is about the video's counter. */
  isJoint({ counter, afterEnd, step, dts, due }: PesStart, jumps: boolean): boolean {
    const { table, start = due } = this;
    if (!table || !(jumps || table.jumps)) return false;
    const restarts = counter === 0 || counter === this.firstVideo;
    const allRestart = restarts && table.restarts;
    const inTime = step === 'usual' || step === 'back';
    const lacksSegment = !inTime && this.lacksSegment(due - start, dts - start);
    if (allRestart) [this.start, this.length] = [dts, lacksSegment ? this.length : due - start];
    if (inTime) return allRestart || (afterEnd && (restarts || table.jumps));
    return allRestart && afterEnd && !lacksSegment;
  }

  /** Whether whole segments would fill `span`, the time from this one's start to the next's, of which `seen` arrived. */
  private lacksSegment(seen: number, span: number): boolean {
    const usual = Math.max(this.length ?? 0, seen);
    const count = Math.round(span / usual);
    const fits = Math.abs(span / usual - count) < LENGTH_TOLERANCE && count <= 1 + MAX_MISSING_SEGMENTS;
    return fits && span - seen > LENGTH_TOLERANCE * usual;
  }
}
