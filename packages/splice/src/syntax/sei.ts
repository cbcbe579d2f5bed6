// The SEI messages (7.3.2.3, Annex D) that go with copied and with recoded pictures.
import { NalType, type Sps } from '@framemend/decoder/internal';
import { nalUnit } from '@framemend/encoder/internal';
import { RbspWriter, rbspOf } from './rbsp.js';

const PICTURE_TIMING = 1;
const RECOVERY_POINT = 6;
/** What a picture shows, however it is coded: captions and other user data, frame packing, display orientation. */
const ABOUT_CONTENT = [4, 5, 45, 47];
/** Those of MVC, whose second view is not copied. */
const isAboutViews = (type: number): boolean => (type >= 36 && type <= 44) || type === 46;
const TRAILING_BITS = 0x80;

/** Table D-1. */
export const PicStruct = { frame: 0, topField: 1, bottomField: 2, topFirst: 3, bottomFirst: 4 } as const;

interface Message {
  readonly type: number;
  /** With its type and size. */
  readonly bytes: Uint8Array;
}

/** A unit that does not end where its messages do is damaged, and has none. */
function messagesOf(unit: Uint8Array): Message[] {
  const rbsp = rbspOf(unit);
  const end = rbsp.findLastIndex(Boolean);
  const messages: Message[] = [];
  let at = 0;
  const readSum = (): number => {
    let sum = 0;
    for (; rbsp[at] === 255; at++) sum += 255;
    return sum + rbsp[at++];
  };
  while (at < end) {
    const [start, type, size] = [at, readSum(), readSum()];
    messages.push({ type, bytes: rbsp.subarray(start, (at += size)) });
  }
  return at === end && rbsp[end] === TRAILING_BITS ? messages : [];
}

const unitOf = (message: ArrayLike<number>): Uint8Array => {
  const rbsp = new Uint8Array(message.length + 1).fill(TRAILING_BITS);
  rbsp.set(message);
  return nalUnit([NalType.sei], rbsp);
};

function keeping(units: readonly Uint8Array[], wanted: (type: number) => boolean): Uint8Array[] {
  return units.flatMap((unit) => {
    const messages = messagesOf(unit);
    const kept = messages.filter(({ type }) => wanted(type));
    return kept.length > 0 && kept.length === messages.length ? [unit] : kept.map(({ bytes }) => unitOf(bytes));
  });
}

export const seiForCopy = (units: readonly Uint8Array[]): Uint8Array[] => keeping(units, (type) => !isAboutViews(type));

export const seiForRecoding = (units: readonly Uint8Array[]): Uint8Array[] =>
  keeping(units, (type) => ABOUT_CONTENT.includes(type));

export const hasRecoveryPoint = (units: readonly Uint8Array[]): boolean =>
  units.some((unit) => messagesOf(unit).some(({ type }) => type === RECOVERY_POINT));

/** The picture timing message (D.1.3), if `sps` asks for pic_struct. Its delays are zero: containers have the times. */
export function timingSei({ vui: { picStructOffset } }: Sps, picStruct: number): Uint8Array[] {
  if (picStructOffset === undefined) return [];
  const bits = new RbspWriter();
  bits.writeBits(0, picStructOffset);
  bits.writeBits(picStruct, 4);
  bits.writeBits(0, picStruct >= PicStruct.topFirst ? 2 : 1); // clock_timestamp_flag
  const size = Math.ceil(bits.position / 8);
  return [unitOf([PICTURE_TIMING, size, ...bits.finish().subarray(0, size)])];
}
