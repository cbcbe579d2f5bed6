// Video usability information (E.1.1).
import type { Ratio, VideoFormat } from '@framemend/bitstream-model';
import type { BitReader } from './bit-reader.js';

export interface Vui {
  sampleAspect?: Ratio;
  fullRange?: boolean;
  colour?: VideoFormat['colour'];
  chromaLocation?: number;
  frameRate?: Ratio;
  /** The bits before pic_struct in a picture timing message, if that has one. */
  picStructOffset?: number;
  maxNumReorderFrames?: number;
}

const EXTENDED_SAR = 255;
/** Table E-1, from aspect_ratio_idc 1. */
// prettier-ignore
const SAMPLE_ASPECTS = [
  [1, 1], [12, 11], [10, 11], [16, 11], [40, 33], [24, 11], [20, 11], [32, 11],
  [80, 33], [18, 11], [15, 11], [64, 33], [160, 99], [4, 3], [3, 2], [2, 1],
];

/** In lowest terms; undefined if either part is zero. */
export function ratioOf(numerator: number, denominator: number): Ratio | undefined {
  if (!numerator || !denominator) return undefined;
  let [divisor, rest] = [numerator, denominator];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

/** Skips hrd_parameters (E.1.2), and returns the length of the two delays in a picture timing message. */
function readHrd(reader: BitReader): number {
  const schedules = reader.unsigned(31) + 1;
  reader.bits(8);
  reader.list(schedules, () => [reader.unsigned(), reader.unsigned(), reader.bit()]);
  const [, removalDelay, outputDelay] = reader.list(4, () => reader.bits(5));
  return removalDelay + outputDelay + 2;
}

/** Fills in `vui` as it goes: some encoders cut theirs short, and what came before the cut still holds. */
export function readVui(reader: BitReader, vui: Vui): void {
  if (reader.flag()) {
    const idc = reader.bits(8);
    const [width, height] = idc === EXTENDED_SAR ? [reader.bits(16), reader.bits(16)] : (SAMPLE_ASPECTS[idc - 1] ?? []);
    vui.sampleAspect = ratioOf(width, height);
  }
  if (reader.flag()) reader.bit(); // overscan_appropriate_flag
  if (reader.flag()) {
    reader.bits(3); // video_format
    vui.fullRange = reader.flag();
    if (reader.flag()) vui.colour = { primaries: reader.bits(8), transfer: reader.bits(8), matrix: reader.bits(8) };
  }
  if (reader.flag()) [vui.chromaLocation] = reader.list(2, () => reader.unsigned(5));
  if (reader.flag()) {
    const numUnitsInTick = reader.bits(32);
    vui.frameRate = ratioOf(reader.bits(32), 2 * numUnitsInTick);
    reader.bit(); // fixed_frame_rate_flag
  }
  const delayBits = Math.max(...reader.list(2, () => (reader.flag() ? readHrd(reader) : 0)));
  if (delayBits > 0) reader.bit(); // low_delay_hrd_flag
  if (reader.flag()) vui.picStructOffset = delayBits;
  if (reader.flag()) {
    reader.bit(); // motion_vectors_over_pic_boundaries_flag
    reader.list(4, () => reader.unsigned());
    const [maxNumReorderFrames] = reader.list(2, () => reader.unsigned(16));
    vui.maxNumReorderFrames = maxNumReorderFrames;
  }
}
