// FFmpeg makes no frame for a lost picture, and its timestamps are guesses once frames come out of order. So each
// picture goes in as a packet of its own, with its number in an SEI message that comes out again with its frame.
import { viewOfSlice } from '../../damage/slices.js';
import type { Survivor } from '../../damage/survivors.js';

const START_CODE = Buffer.from([0, 0, 0, 1]);
const IVF_HEADER_BYTES = 32;
const PACKET_HEADER_BYTES = 12;
const PICTURES_A_SECOND = 25;
/** The first half of the message's 16-byte UUID. The number follows as text, so no start code can arise. */
const MARK = 'framemnd';
const DIGITS = 8;
const MARKED = new RegExp(`UUID=${Buffer.from(MARK).toString('hex')}([\\da-f]{${2 * DIGITS}})`, 'g');

/** An SEI unit with user_data_unregistered (D.1.6). */
const tag = (picture: number): Buffer =>
  Buffer.from(`\x06\x05\x10${MARK}${String(picture).padStart(DIGITS, '0')}\x80`, 'latin1');

function ivfHeader(): Buffer {
  const header = Buffer.alloc(IVF_HEADER_BYTES);
  header.write('DKIF');
  header.writeUInt16LE(IVF_HEADER_BYTES, 6);
  header.write('H264', 8);
  header.writeUInt32LE(PICTURES_A_SECOND, 16);
  header.writeUInt32LE(1, 20);
  return header;
}

function packet(picture: number, units: readonly Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(PACKET_HEADER_BYTES), ...units.flatMap((unit) => [START_CODE, unit])]);
  bytes.writeUInt32LE(bytes.length - PACKET_HEADER_BYTES, 0);
  bytes.writeUInt32LE(picture, 4);
  return bytes;
}

/** The left view of the pictures before `end`, as an IVF file. */
export function taggedIvf(units: readonly Survivor[], end: number): Uint8Array {
  const pictures = new Map<number, Uint8Array[]>();
  let waiting: Uint8Array[] = [];
  for (const { data, picture } of units) {
    if (picture === undefined) waiting.push(data);
    if (picture === undefined || viewOfSlice(data) !== 0) continue;
    if (picture >= end) break;
    const begun = pictures.get(picture);
    if (begun) begun.push(...waiting, data);
    else pictures.set(picture, [...waiting, tag(picture), data]);
    waiting = [];
  }
  return Buffer.concat([ivfHeader(), ...Array.from(pictures, ([picture, own]) => packet(picture, own))]);
}

/** The picture of each frame that the `showinfo` filter logged; NaN for a frame that has no tag. */
export function taggedPictures(log: string): number[] {
  const [, ...frames] = log.split(/\bn: *\d+ pts:/);
  return frames.map((frame) => {
    const last = [...frame.replaceAll('-', '').matchAll(MARKED)].at(-1);
    return last ? Number(Buffer.from(last[1], 'hex').toString()) : NaN;
  });
}
