// Writes the elements of EBML (RFC 8794), each as a list of parts.
import { Id, viewOf, type MatroskaSound } from '@framemend/io';

/** The marker bit of a length of eight bytes; with every bit after it set, the length is unknown. */
const LONG_LENGTH = 1n << 56n;
export const UNKNOWN_LENGTH = LONG_LENGTH - 1n;

function eightBytes(value: bigint): Uint8Array {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setBigUint64(0, value);
  return bytes;
}

export function header(id: number, length: bigint): Uint8Array[] {
  const idBytes = eightBytes(BigInt(id));
  return [idBytes.subarray(idBytes.findIndex(Boolean)), eightBytes(LONG_LENGTH | length)];
}

export function element(id: number, ...children: Uint8Array[][]): Uint8Array[] {
  const content = children.flat();
  return header(id, BigInt(content.reduce((sum, part) => sum + part.length, 0))).concat(content);
}

export const number = (id: number, value: number): Uint8Array[] => element(id, [eightBytes(BigInt(Math.round(value)))]);
export const text = (id: number, value: string): Uint8Array[] => element(id, [new TextEncoder().encode(value)]);

function float(id: number, value: number): Uint8Array[] {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setFloat64(0, value);
  return element(id, [bytes]);
}

/** The elements of a track entry that name its codec and, for sound, its samples (RFC 9559, 5.1.4.1). */
export function codecElements({ codecId, codecPrivate, rate, channels, bits }: MatroskaSound): Uint8Array[] {
  const samples = [
    float(Id.samplingFrequency, rate),
    number(Id.channels, channels),
    bits ? number(Id.bitDepth, bits) : [],
  ];
  return [
    ...text(Id.codecId, codecId),
    ...(codecPrivate ? element(Id.codecPrivate, [codecPrivate]) : []),
    ...(rate > 0 ? element(Id.audio, ...samples) : []),
  ];
}
