import { InputError, createPlane, type Ratio, type VideoFormat } from '@framemend/bitstream-model';
import {
  ByteReader,
  NEUTRAL_CHROMA,
  Y4M_CHROMA_TAGS,
  Y4M_FIELD_ORDERS,
  Y4M_MAGIC,
  ascii,
  type ByteSource,
  type RawFrame,
} from '@framemend/io';
import { MAX_PICTURE_SAMPLES, MAX_PICTURE_SIDE } from './limits.js';

/** In luma samples. */
export interface FrameSize {
  readonly width: number;
  readonly height: number;
}

const MAX_LINE_BYTES = 1024;
const NEWLINE = 0x0a;
const PLAIN = { fullRange: false, fieldOrder: 'progressive', chromaLocation: 0 } as const;

function checkSize({ width, height }: FrameSize): void {
  const valid = [width, height].every((side) => Number.isInteger(side) && side > 0 && side <= MAX_PICTURE_SIDE);
  if (!valid || width * height > MAX_PICTURE_SAMPLES) {
    throw new InputError(`a picture size of ${width}x${height} is not within level 6.2`);
  }
}

async function readLine(reader: ByteReader): Promise<string> {
  let bytes = await reader.peek(1);
  if (!bytes.subarray(0, MAX_LINE_BYTES).includes(NEWLINE)) bytes = await reader.peek(MAX_LINE_BYTES);
  const length = bytes.subarray(0, MAX_LINE_BYTES).indexOf(NEWLINE);
  if (length < 0) throw new InputError('the Y4M file has a header line without an end');
  return ascii(await reader.read(length + 1), 0, length);
}

function parseRatio(text = ''): Ratio | undefined {
  const [numerator, denominator] = text.split(':').map(Number);
  return numerator > 0 && denominator > 0 ? { numerator, denominator } : undefined;
}

function parseHeader(line: string): { format: VideoFormat; grey: boolean } {
  const words = line.split(' ').slice(1);
  const field = (tag: string): string | undefined => words.find((word) => word.startsWith(tag))?.slice(tag.length);
  const chroma = field('C') ?? '420jpeg';
  if (![...Y4M_CHROMA_TAGS, '420', 'mono'].includes(chroma)) {
    throw new InputError(`Y4M of colour space ${chroma} is not supported, only 8-bit 4:2:0 and mono`);
  }
  const orders = Object.keys(Y4M_FIELD_ORDERS) as VideoFormat['fieldOrder'][];
  const format: VideoFormat = {
    width: Number(field('W')),
    height: Number(field('H')),
    frameRate: parseRatio(field('F')),
    sampleAspect: parseRatio(field('A')),
    fullRange: field('XCOLORRANGE=') === 'FULL',
    fieldOrder: orders.find((order) => Y4M_FIELD_ORDERS[order] === field('I')) ?? 'progressive',
    chromaLocation: Math.max(0, Y4M_CHROMA_TAGS.indexOf(chroma)),
  };
  return { format, grey: chroma === 'mono' };
}

async function readPlanes(
  reader: ByteReader,
  { width, height }: FrameSize,
  grey: boolean,
): Promise<RawFrame['planes']> {
  const [chromaWidth, chromaHeight] = [(width + 1) >> 1, (height + 1) >> 1];
  const [luma, chroma] = [width * height, chromaWidth * chromaHeight];
  const length = grey ? luma : luma + 2 * chroma;
  const bytes = await reader.read(length);
  if (bytes.length < length) throw new InputError(`the file ends in the middle of a ${width}x${height} frame`);
  const colour = grey ? new Uint8Array(2 * chroma).fill(NEUTRAL_CHROMA) : bytes.subarray(luma);
  return [
    createPlane(width, height, bytes.subarray(0, luma)),
    createPlane(chromaWidth, chromaHeight, colour.subarray(0, chroma)),
    createPlane(chromaWidth, chromaHeight, colour.subarray(chroma)),
  ];
}

/** The frames of a Y4M file or, if it is none, of raw yuv420p of the given `size`. */
export async function* readRawVideo(source: ByteSource, size?: FrameSize): AsyncGenerator<RawFrame> {
  const reader = new ByteReader(source);
  try {
    const start = await reader.peek(Y4M_MAGIC.length);
    if (start.length === 0) throw new InputError('the input is empty');
    const y4m = ascii(start, 0, Y4M_MAGIC.length) === Y4M_MAGIC;
    const layout = y4m ? parseHeader(await readLine(reader)) : size && { format: { ...size, ...PLAIN }, grey: false };
    if (!layout) throw new InputError('not a Y4M file; raw YUV needs its size');
    checkSize(layout.format);
    while ((await reader.peek(1)).length > 0) {
      if (y4m && !(await readLine(reader)).startsWith('FRAME')) throw new InputError('a Y4M frame lacks its marker');
      yield { planes: await readPlanes(reader, layout.format, layout.grey), format: layout.format };
    }
  } finally {
    await reader.close();
  }
}
