// The elements of EBML (RFC 8794), and the identifiers that Matroska gives them (RFC 9559).
import { NO_BYTES, bigEndian, viewOf } from './bytes.js';

// prettier-ignore
export const Id = {
  header: 0x1a45dfa3, docType: 0x4282, segment: 0x18538067, info: 0x1549a966, timestampScale: 0x2ad7b1,
  dateUtc: 0x4461, void: 0xec, blockDuration: 0x9b, trackUid: 0x73c5, name: 0x536e, flagDefault: 0x88,
  flagForced: 0x55aa, flagLacing: 0x9c, codecDelay: 0x56aa, seekPreRoll: 0x56bb, flagInterlaced: 0x9a, fieldOrder: 0x9d,
  cluster: 0x1f43b675, timestamp: 0xe7, simpleBlock: 0xa3, blockGroup: 0xa0, block: 0xa1,
  tracks: 0x1654ae6b, trackEntry: 0xae, trackNumber: 0xd7, trackType: 0x83, flagEnabled: 0xb9,
  defaultDuration: 0x23e383, codecId: 0x86, codecPrivate: 0x63a2, language: 0x22b59c,
  blockAdditionMapping: 0x41e4, blockAddIdType: 0x41e7, blockAddIdExtraData: 0x41ed,
  contentEncodings: 0x6d80, contentEncoding: 0x6240, contentEncodingScope: 0x5032, contentEncryption: 0x5035,
  contentCompression: 0x5034, contentCompAlgo: 0x4254, contentCompSettings: 0x4255,
  audio: 0xe1, samplingFrequency: 0xb5, channels: 0x9f, bitDepth: 0x6264,
  video: 0xe0, pixelWidth: 0xb0, pixelHeight: 0xba, stereoMode: 0x53b8, uncompressedFourCc: 0x2eb524,
  pixelCropBottom: 0x54aa, pixelCropTop: 0x54bb, pixelCropLeft: 0x54cc, pixelCropRight: 0x54dd,
  displayWidth: 0x54b0, displayHeight: 0x54ba, displayUnit: 0x54b2,
  colour: 0x55b0, matrixCoefficients: 0x55b1, chromaSitingHorz: 0x55b7, chromaSitingVert: 0x55b8, range: 0x55b9,
  transferCharacteristics: 0x55ba, primaries: 0x55bb,
  projection: 0x7670, projectionType: 0x7671, poseYaw: 0x7673, posePitch: 0x7674, poseRoll: 0x7675,
} as const;

export const TrackType = { video: 1, sound: 2, subtitles: 17 } as const;

export const NANOSECONDS = 1e9;

const MAX_ID_BYTES = 4;
const MAX_NUMBER_BYTES = 8;
export const MAX_HEADER_BYTES = MAX_ID_BYTES + MAX_NUMBER_BYTES;

export interface Header {
  readonly id: number;
  readonly headerBytes: number;
  /** Of its content. Infinity where a recorder that cannot seek has written "unknown". */
  readonly length: number;
}

/** The length of a variable-size integer, from the leading zeros of its first byte. */
export const widthOf = (first: number): number => Math.clz32(first) - 23;

/** The variable-size integer at `at`; Infinity if all its bits are set. */
export function variableAt(bytes: Uint8Array, at: number): number {
  const width = widthOf(bytes[at]);
  const [top, rest] = [bytes[at] & (0xff >> width), bytes.subarray(at + 1, at + width)];
  if (top === 0xff >> width && rest.every((byte) => byte === 0xff)) return Infinity;
  return top * 256 ** (width - 1) + bigEndian(rest, 0, width - 1);
}

/** The header that `bytes` begin with, if they hold a whole one. */
export function parseHeader(bytes: Uint8Array): Header | undefined {
  const idBytes = widthOf(bytes[0]);
  const lengthBytes = widthOf(bytes[idBytes]);
  if (idBytes > MAX_ID_BYTES || lengthBytes > MAX_NUMBER_BYTES || idBytes + lengthBytes > bytes.length)
    return undefined;
  return { id: bigEndian(bytes, 0, idBytes), headerBytes: idBytes + lengthBytes, length: variableAt(bytes, idBytes) };
}

/** The content of an element that holds others. */
export class Master {
  private readonly children: { readonly id: number; readonly content: Uint8Array }[] = [];

  constructor(bytes: Uint8Array = NO_BYTES) {
    for (let rest = bytes, header; (header = parseHeader(rest));) {
      const end = header.headerBytes + header.length;
      this.children.push({ id: header.id, content: rest.subarray(header.headerBytes, end) });
      rest = rest.subarray(end);
    }
  }

  bytes(id: number): Uint8Array | undefined {
    return this.children.find((child) => child.id === id)?.content;
  }

  /** An absent one is empty. */
  master(id: number): Master {
    return new Master(this.bytes(id));
  }

  masters(id: number): Master[] {
    return this.children.filter((child) => child.id === id).map(({ content }) => new Master(content));
  }

  unsigned(id: number): number | undefined {
    const bytes = this.bytes(id);
    return bytes && bytes.length <= MAX_NUMBER_BYTES ? bigEndian(bytes, 0, bytes.length) : undefined;
  }

  /** Without the zeros that may pad it. */
  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && new TextDecoder().decode(bytes).split('\0')[0];
  }

  /** An absent one is 0. */
  float(id: number): number {
    const view = viewOf(this.bytes(id) ?? NO_BYTES);
    return view.byteLength === 8 ? view.getFloat64(0) : view.byteLength === 4 ? view.getFloat32(0) : 0;
  }
}
