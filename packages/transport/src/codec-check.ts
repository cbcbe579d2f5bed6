import { InputError, type NalUnit, type NalUnitStream } from '@framemend/bitstream-model';
import { uint16 } from './bytes.js';
import { MAX_HELD_BYTES, inMebibytes } from './limits.js';
import { isSps } from './nal.js';

export const unsupportedCodec = (codec: string): InputError =>
  new InputError(`the video is ${codec}, which is not supported: only H.264 is`);

/** Whether `unit` is an HEVC video parameter set, with its sixteen reserved ones (H.265, 7.3.2.1). */
export const isHevcVps = (unit: Uint8Array): boolean => uint16(unit, 0) === 0x4001 && uint16(unit, 4) === 0xffff;

/** What follows the start code of a picture in the other codecs that use start codes. */
const PICTURE_HEADERS: Readonly<Record<string, (unit: Uint8Array) => boolean>> = {
  HEVC: (unit) => (unit[0] & 0x81) === 0 && unit[0] < 0x52 && unit[1] === 1,
  'MPEG-4 part 2 video': (unit) => unit[0] === 0xb6,
  'MPEG-1 or MPEG-2 video': (unit) => unit[0] === 0xb3 || unit[0] === 0xb5,
  VVC: (unit) => unit[0] === 0 && uint16(unit, 0) === 0x79,
};

/** The share of units that must look like a codec's to name it. Most units of MPEG-2 are slices, not headers. */
const TELLING_SHARE = 0.01;
const MAX_HELD_UNITS = 1 << 16;
/** A stream that has shown no parameter set in this many bytes never will. */
const GIVE_UP_BYTES = 16 * MAX_HELD_BYTES;

function otherCodec(units: readonly NalUnit[]): string | undefined {
  const share = (test: (unit: Uint8Array) => boolean): number =>
    units.filter(({ data }) => test(data)).length / units.length;
  return Object.keys(PICTURE_HEADERS).find(
    (codec) => share(PICTURE_HEADERS[codec]) > (codec === 'HEVC' ? 0.5 : TELLING_SHARE),
  );
}

function refusal(units: readonly NalUnit[], where: string): InputError {
  const codec = otherCodec(units);
  if (codec) return unsupportedCodec(codec);
  if (units.length === 0) return new InputError('not H.264: the input holds no NAL unit');
  return new InputError(`not H.264, or without its parameter sets: there is no sequence parameter set ${where}`);
}

/** Passes the units on once a sequence parameter set shows them to be H.264, and otherwise names what they are. */
export async function* requireH264(batches: NalUnitStream): AsyncGenerator<readonly NalUnit[]> {
  let held: NalUnit[] | undefined = [];
  let [heldBytes, allBytes] = [0, 0];
  for await (const units of batches) {
    if (!held) {
      // An empty batch tells the reader of a live input to look at the unfinished unit again.
      yield units;
      continue;
    }
    const telling = units.find(({ data }) => isSps(data) || isHevcVps(data));
    if (telling && isHevcVps(telling.data)) throw unsupportedCodec('HEVC');
    for (const unit of units) {
      held.push(unit);
      heldBytes += unit.data.length;
    }
    if (telling) {
      yield held;
      held = undefined;
    } else if (heldBytes > MAX_HELD_BYTES || held.length > MAX_HELD_UNITS) {
      allBytes += Math.max(heldBytes, MAX_HELD_BYTES);
      if (allBytes >= GIVE_UP_BYTES || otherCodec(held))
        throw refusal(held, `in the first ${inMebibytes(GIVE_UP_BYTES)}`);
      [held, heldBytes] = [[], 0];
    }
  }
  if (held) throw refusal(held, 'in the input');
}
