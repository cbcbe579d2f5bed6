// A look at the start of a file, with its parameter sets known, to learn the recorder's habits.
import type { Finding } from './checker.js';
import { framesOf, type Frame } from './frames.js';
import { LOOK_BYTES } from './gather.js';
import { Scanner, type Area, type Judge } from './scanner.js';

export interface SurveyedFrame extends Pick<Frame, 'header' | 'order' | 'startsEpoch' | 'missing'> {
  readonly bytes: number;
  /** What lies between the frame before and this one. */
  readonly stretches: readonly Uint8Array[];
}

/** The longer the look, the better the amount of sound tells 30 frames a second from 29.97. */
const MAX_FRAMES = 3000;
const MAX_FILE_BYTES = 256 << 20;
const MAX_STRETCH_BYTES = 12 << 20;

export async function survey(area: Area, judge: Judge<Finding>): Promise<SurveyedFrame[]> {
  const frames: SurveyedFrame[] = [];
  let [stretches, held] = [[] as Uint8Array[], 0];
  let limit = area.input.size === Infinity ? area.start + LOOK_BYTES : Infinity;
  for await (const item of framesOf(new Scanner(area, judge).pieces())) {
    if (item.at > limit || frames.length >= MAX_FRAMES || held > MAX_STRETCH_BYTES) break;
    if ('bytes' in item) {
      // A long stretch before the first frame is damage, and tells nothing.
      if (item.bytes.length === 0 || (frames.length === 0 && item.bytes.length > MAX_STRETCH_BYTES / 8)) continue;
      stretches.push(item.bytes.slice());
      held += item.bytes.length;
      continue;
    }
    const { header, order, startsEpoch, missing, units } = item;
    const bytes = units.reduce((sum, { data }) => sum + data.length, 0);
    frames.push({ header, order, startsEpoch, missing, bytes, stretches });
    stretches = [];
    limit = Math.min(limit, item.at + MAX_FILE_BYTES);
  }
  return frames;
}
