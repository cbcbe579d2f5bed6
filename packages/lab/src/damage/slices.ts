import type { Span, Unit } from './unit.js';

/** nal_unit_type, table 7-1. */
const Nal = { slice: 1, idrSlice: 5, sei: 6, sps: 7, delimiter: 9, prefix: 14, sliceExtension: 20 } as const;
const OPENS_ACCESS_UNIT: readonly number[] = [Nal.sei, Nal.sps, Nal.delimiter];
/** A slice extension has nal_unit_header_mvc_extension after its first byte (H.7.3.1.1). */
const MVC_HEADER_BYTES = 4;

interface NalSpan extends Span {
  /** The offset of the header byte. */
  readonly header: number;
}

/** Every NAL unit, with the start code before it. */
function nalSpans(bytes: Uint8Array): NalSpan[] {
  const starts: { start: number; header: number }[] = [];
  for (let one = bytes.indexOf(1, 2); one >= 0; one = bytes.indexOf(1, one + 1)) {
    if (bytes[one - 1] !== 0 || bytes[one - 2] !== 0) continue;
    starts.push({ start: bytes[one - 3] === 0 ? one - 3 : one - 2, header: one + 1 });
  }
  return starts.map((found, index) => ({ ...found, end: starts[index + 1]?.start ?? bytes.length }));
}

/** The Exp-Golomb code at `at`, as bits. It only has to tell slices apart, so it is not turned into a number. */
function firstMacroblockCode(bytes: Uint8Array, at: number): string {
  const bits = Array.from(bytes.subarray(at, at + 5), (byte) => byte.toString(2).padStart(8, '0')).join('');
  return bits.slice(0, 2 * bits.indexOf('1') + 1);
}

/** Where a slice stands. */
export type SlicePlace = Pick<Unit, 'picture' | 'view' | 'slice'>;

/** The view of a NAL unit that is a slice; undefined for any other. */
export function viewOfSlice(nal: Uint8Array): number | undefined {
  const type = nal[0] & 31;
  return type === Nal.sliceExtension ? 1 : type === Nal.slice || type === Nal.idrSlice ? 0 : undefined;
}

/**
 * Returns a function to call with each NAL unit of a loss-free stream, in order, that gives each slice its place. A
 * picture ends where a slice starts at a macroblock that another already started at. Unlike "macroblock 0 starts a
 * picture", that holds with slice groups too.
 */
export function createSliceCounter(): (nal: Uint8Array) => SlicePlace | undefined {
  const views = [0, 1].map(() => ({ picture: -1, firstMacroblocks: new Set<string>() }));
  return (nal) => {
    if (OPENS_ACCESS_UNIT.includes(nal[0] & 31)) views.forEach(({ firstMacroblocks }) => firstMacroblocks.clear());
    const view = viewOfSlice(nal);
    if (view === undefined) return undefined;
    const seen = views[view].firstMacroblocks;
    const first = firstMacroblockCode(nal, view ? MVC_HEADER_BYTES : 1);
    if (seen.has(first)) seen.clear();
    if (seen.size === 0) views[view].picture++;
    views[1 - view].firstMacroblocks.clear();
    return { picture: views[view].picture, view, slice: seen.add(first).size - 1 };
  };
}

/** The slices of an Annex B stream, each with its prefix unit. */
export function sliceUnits(bytes: Uint8Array): Unit[] {
  const placeOf = createSliceCounter();
  const units: Unit[] = [];
  let prefix: NalSpan | undefined;
  for (const nal of nalSpans(bytes)) {
    const place = placeOf(bytes.subarray(nal.header));
    if (place) units.push({ spans: [{ start: (prefix ?? nal).start, end: nal.end }], ...place });
    prefix = (bytes[nal.header] & 31) === Nal.prefix ? nal : undefined;
  }
  return units;
}

/** The pictures of an Annex B stream, one view at a time. Parameter sets are part of none. */
export function pictureUnits(bytes: Uint8Array): Unit[] {
  const pictures: (Unit & { spans: Span[] })[] = [];
  for (const unit of sliceUnits(bytes)) {
    if (unit.slice === 0) pictures.push({ ...unit, spans: [] });
    pictures[pictures.length - 1].spans.push(...unit.spans);
  }
  return pictures;
}
