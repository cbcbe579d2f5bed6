import type { Plane, Ratio, VideoFormat } from '@framemend/bitstream-model';
import { DEFAULT_FRAME_RATE, Y4M_CHROMA_TAGS, Y4M_FIELD_ORDERS, Y4M_MAGIC } from '@framemend/io';

const encoder = new TextEncoder();
const FRAME_MARKER: Uint8Array = encoder.encode('FRAME\n');

const ratio = (value?: Ratio): string => (value ? `${value.numerator}:${value.denominator}` : '0:0');

/** The first line of a Y4M file. */
export function y4mHeader(format: VideoFormat): Uint8Array {
  const fields = [
    Y4M_MAGIC,
    `W${format.width}`,
    `H${format.height}`,
    `F${ratio(format.frameRate ?? DEFAULT_FRAME_RATE)}`,
    `I${Y4M_FIELD_ORDERS[format.fieldOrder]}`,
    `A${ratio(format.sampleAspect)}`,
    `C${Y4M_CHROMA_TAGS[format.chromaLocation] ?? Y4M_CHROMA_TAGS[0]}`,
    `XCOLORRANGE=${format.fullRange ? 'FULL' : 'LIMITED'}`,
  ];
  return encoder.encode(`${fields.join(' ')}\n`);
}

/** A decoder has few buffers and uses them again and again; making their views anew costs more than writing them. */
const rowViews = new WeakMap<ArrayBufferLike, Map<string, Uint8Array[]>>();
const MAX_REMEMBERED_PLANES = 256;

function rowsOf({ data, width, height, stride }: Plane): Uint8Array[] {
  if (stride === width) return [data.subarray(0, width * height)];
  const known = rowViews.get(data.buffer) ?? new Map<string, Uint8Array[]>();
  const key = [data.byteOffset, width, height, stride].join();
  const rows =
    known.get(key) ?? Array.from({ length: height }, (_, y) => data.subarray(y * stride, y * stride + width));
  if (known.size >= MAX_REMEMBERED_PLANES) known.clear();
  rowViews.set(data.buffer, known.set(key, rows));
  return rows;
}

/** One frame of a raw YUV file, as views of the planes' own samples, for a vectored write. */
export function yuvFrame(planes: readonly Plane[]): Uint8Array[] {
  return ([] as Uint8Array[]).concat(...planes.map(rowsOf));
}

/** One frame of a Y4M file, as `yuvFrame` gives it. */
export function y4mFrame(planes: readonly Plane[]): Uint8Array[] {
  return [FRAME_MARKER].concat(yuvFrame(planes));
}
