import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { demux, type ByteSource, type DemuxOptions } from '../src/index.js';

export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const unitsOf = async <T>(batches: AsyncIterable<readonly T[]>) => (await collect(batches)).flat();

export const bytes = (hex: string) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

export const hex = (data: Uint8Array) => Buffer.from(data).toString('hex');

export const join = (...parts: ArrayLike<number>[]) =>
  Uint8Array.from(Buffer.concat(parts.map((p) => Uint8Array.from(p))));

export function* inChunks(data: Uint8Array, size: number) {
  for (let at = 0; at < data.length; at += size) yield data.subarray(at, at + size);
}

export const be16 = (value: number) => [(value >> 8) & 255, value & 255];
export const be32 = (value: number) => [...be16(value >>> 16), ...be16(value)];
export const le32 = (value: number) => be32(value).reverse();

export const SPS = bytes('6742c00dda0582');
export const PPS = bytes('68ce3c80');

/** A unit of `length` bytes without zeros, different for each `seed`. */
export const unit = (header: number, length: number, seed = 0) =>
  Uint8Array.from({ length }, (_, at) => (at === 0 ? header : 1 + ((at * 7 + (at >> 7) * 13 + seed * 31) % 251)));

export const annexB = (...units: Uint8Array[]) => join(...units.flatMap((data) => [[0, 0, 0, 1], data]));

/** Everything that `demux` gives for some bytes. */
export async function read(source: ByteSource, options: DemuxOptions = {}) {
  const notices: string[] = [];
  const input = demux(source, { ...options, onNotice: (message) => notices.push(message) });
  const units = await unitsOf(input.units);
  return { units, data: units.map(({ data }) => hex(data)), notices, ...input.summary() };
}

/** What FFmpeg writes for these arguments, in a file with this ending. */
export function ffmpeg(ending: string, ...args: string[]) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-'));
  try {
    const file = path.join(folder, `out.${ending}`);
    execFileSync('ffmpeg', ['-v', 'error', ...args, file]);
    return Uint8Array.from(fs.readFileSync(file));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** A slice that begins a picture, with bytes as varied as coded video has. */
export function noisySlice(header: number, length: number, seed: number) {
  let state = seed + 1;
  const next = () => 1 + (((state = Math.imul(state, 1_103_515_245) + 12_345) >>> 16) % 255);
  return Uint8Array.from({ length }, (_, at) => [header, 0x88][at] ?? next());
}

/** Parameter sets and pictures of a slice each, some longer than a datagram. */
export const pictures = (count = 30) => [
  SPS,
  PPS,
  ...Array.from({ length: count }, (_, n) => noisySlice(n ? 0x41 : 0x65, n % 3 ? 150 + 7 * n : 1700 + n, n)),
];
