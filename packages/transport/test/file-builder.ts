// MP4 and Matroska files that FFmpeg does not write, made from a bare stream without reordered pictures.
import { be16, be32, bytes, join, read } from './support.js';

type Part = ArrayLike<number>;
export const text = (value: string) => Buffer.from(value, 'latin1');
const zeros = (count: number) => new Uint8Array(count);

/** The records of a stream's first parameter sets, and a sample for each picture of its base view. */
export async function clipOf(stream: Uint8Array) {
  const sets = { 7: [], 8: [], 15: [] };
  const samples: Uint8Array[][] = [];
  for (const { data } of (await read(stream)).units) {
    const type = data[0] & 31;
    if (samples.length === 0) sets[type]?.push(data);
    if ([1, 5].includes(type) && data[1] & 0x80) samples.push([]);
    if ([1, 5, 20].includes(type)) samples.at(-1).push(join(be32(data.length), data));
  }
  const listed = (units: Uint8Array[]) => units.flatMap((unit) => [be16(unit.length), unit]);
  const record = (spare: number, sps: Uint8Array[], pps: Uint8Array[]) =>
    join([1, 100, 0, 40, 0xff, spare | sps.length], ...listed(sps), [pps.length], ...listed(pps));
  return {
    avcC: record(0xe0, sets[7], sets[8].slice(0, 1)),
    mvcC: record(0, [...sets[7], ...sets[15]], sets[8]),
    samples: samples.map((units) => join(...units)),
  };
}

export function box(type: string, ...parts: Part[]) {
  const content = join(...parts);
  return join(be32(8 + content.length), text(type), content);
}

export const words = (...values: number[]) => join(...values.map(be32));
export const fullBox = (type: string, ...values: number[]) => box(type, words(0, ...values));
const matrixOf = ([a, b, c, d]: number[]) => [a, b, 0, c, d, 0, 0, 0, 0x4000].map((value) => value * 0x10000);

/** Each clip is a chunk with a sample entry of its own. A sample lasts 40 ms. */
export function mp4(clips, { matrix = [1, 0, 0, 1], trackSize = clips[0].size, edits = [] } = {}) {
  const samples = clips.flatMap((clip) => clip.samples);
  const entries = clips.map(({ size, avcC, boxes = [] }) =>
    box('avc1', words(0, 1, 0, 0, 0, 0), ...size.map(be16), zeros(46), [0, 24, 255, 255], box('avcC', avcC), ...boxes),
  );
  const head = box('ftyp', text('isom'), zeros(4));
  const before = (index: number) => join(...clips.slice(0, index).flatMap((clip) => clip.samples)).length;
  const stbl = box(
    'stbl',
    box('stsd', words(0, entries.length), ...entries),
    fullBox('stts', 1, samples.length, 40),
    fullBox('stsc', clips.length, ...clips.flatMap((clip, n) => [n + 1, clip.samples.length, n + 1])),
    fullBox('stsz', 0, samples.length, ...samples.map(({ length }) => length)),
    fullBox('stco', clips.length, ...clips.map((_, n) => head.length + 8 + before(n))),
  );
  const duration = 40 * samples.length;
  const trak = box(
    'trak',
    box(
      'tkhd',
      words(3, 0, 0, 1, 0, duration, 0, 0, 0, 0, ...matrixOf(matrix), ...trackSize.map((side) => side << 16)),
    ),
    edits.length > 0 ? box('edts', fullBox('elst', edits.length, ...edits.flatMap((edit) => [...edit, 0x10000]))) : [],
    box(
      'mdia',
      fullBox('mdhd', 0, 0, 1000, duration, 0),
      box('hdlr', zeros(8), text('vide'), zeros(13)),
      box('minf', stbl),
    ),
  );
  const mvhd = fullBox('mvhd', 0, 0, 1000, duration, 0x10000, 0, 0, 0, ...matrixOf([1, 0, 0, 1]), 0, 0, 0, 0, 0, 0, 2);
  return join(head, box('mdat', ...samples), box('moov', mvhd, trak));
}

/** An EBML element; a number is an unsigned integer. */
export function element(id: string, ...parts: (Part | number)[]) {
  const content = join(...parts.map((part) => (typeof part === 'number' ? be32(part) : part)));
  return join(bytes(id), be32(0x10000000 + content.length), content);
}

/** A cluster for each sample. `track` and `video` are further elements of those two; a `pause` in ms follows the tenth. */
export function matroska({ size, avcC, samples }, { track = [], video = [], rate = 25, pause = 0 } = {}) {
  const entry = element(
    'ae',
    element('d7', 1),
    element('83', 1),
    element('86', text('V_MPEG4/ISO/AVC')),
    element('63a2', avcC),
    element('e0', element('b0', size[0]), element('ba', size[1]), ...video),
    ...track,
  );
  const clusters = samples.map((sample, n) =>
    element(
      '1f43b675',
      element('e7', Math.round((1000 * n) / rate + (n > 9 ? pause : 0))),
      element('a3', [0x81, 0, 0, 0], sample),
    ),
  );
  return join(
    element('1a45dfa3', element('4282', text('matroska'))),
    element('18538067', element('1549a966', element('2ad7b1', 1e6)), element('1654ae6b', entry), ...clusters),
  );
}

/** Where each box of a type begins, found by its name. */
export function placesOf(file: Uint8Array, type: string) {
  return [...Buffer.from(file).toString('latin1').matchAll(new RegExp(type, 'g'))].map(({ index }) => index - 4);
}
