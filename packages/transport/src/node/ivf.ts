// IVF is the simplest container in which FFmpeg takes raw frames with a time each.
import type { VideoFormat } from '@framemend/bitstream-model';
import { concat, viewOf } from '../bytes.js';
import { TICKS_PER_SECOND } from '../clock.js';
import type { RawFrame } from '../raw-reader.js';
import { DEFAULT_FRAME_RATE, yuvFrame } from '../raw-writer.js';

const FILE_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 12;

export function ivfHeader({ width, height }: VideoFormat): Uint8Array {
  const header = new Uint8Array(FILE_HEADER_BYTES);
  const view = viewOf(header);
  header.set(new TextEncoder().encode('DKIF\0\0\0\0I420'));
  view.setUint16(6, FILE_HEADER_BYTES, true);
  view.setUint16(12, width, true);
  view.setUint16(14, height, true);
  view.setUint32(16, TICKS_PER_SECOND, true);
  view.setUint32(20, 1, true);
  return header;
}

/** A copy of the frame, shown `time` seconds after the start. */
export function ivfFrame(planes: RawFrame['planes'], time: number): Uint8Array {
  const frame = concat([new Uint8Array(FRAME_HEADER_BYTES), ...yuvFrame(planes)]);
  viewOf(frame).setUint32(0, frame.length - FRAME_HEADER_BYTES, true);
  viewOf(frame).setBigUint64(4, BigInt(Math.round(time * TICKS_PER_SECOND)), true);
  return frame;
}

/** Frames closer than this, in seconds, would share a timestamp in Matroska. */
const LEAST_STEP = 0.001;
/** A step back of more seconds than this is a new clock, not one frame out of place. */
const MAX_STEP_BACK = 1;

/** Turns the input's times into ones that start at zero and only rise. */
export class Timeline {
  private last: number | undefined;
  /** The input's time at our zero. */
  private origin: number | undefined;

  /** A step forward of more than `maxStep` seconds is closed up. */
  constructor(private readonly maxStep: number) {}

  next(pts: number | undefined, { frameRate = DEFAULT_FRAME_RATE }: VideoFormat): number {
    const regular = this.last === undefined ? 0 : this.last + frameRate.denominator / frameRate.numerator;
    if (pts === undefined) return (this.last = regular);
    const ahead = pts - (this.origin ?? Infinity) - regular;
    if (this.origin === undefined || ahead > this.maxStep || ahead < -MAX_STEP_BACK) this.origin = pts - regular;
    return (this.last = Math.max(pts - this.origin, this.last === undefined ? 0 : this.last + LEAST_STEP));
  }
}
