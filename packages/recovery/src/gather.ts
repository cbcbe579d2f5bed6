// The first units of a file, found by their shape alone. A few of them may be chance.
import { NalType, nalTypeOf, type SliceStart } from '@framemend/decoder/internal';
import { Scanner, type Area, type Judge } from './scanner.js';
import type { Deadline } from './search/deadline.js';
import { acceptsOther, admitsOther, beginSlice, isSlice } from './unit-shapes.js';

export interface GatheredUnit {
  readonly at: number;
  readonly data: Uint8Array;
  /** Of a slice. */
  readonly start?: SliceStart;
  /** It touches another, which chance units hardly do. */
  readonly isSure: boolean;
}

export interface GatheredSlice extends GatheredUnit {
  readonly start: SliceStart;
}

/** How far past the first unit a file is looked at. A pipe is remembered for longer. */
export const LOOK_BYTES = 24 << 20;
const MAX_UNITS = 6000;
/** A slice among other data is taken only if it begins a picture, names a usual set and is no longer than this. */
const MAX_LONE_BYTES = 4 << 20;
const MAX_LONE_PPS_ID = 7;

const byShape: Judge<Pick<GatheredUnit, 'start' | 'isSure'>> = {
  admits: (head, isChained) => (isSlice(head) ? beginSlice(head) !== undefined : admitsOther(head, isChained)),
  judge(candidate) {
    const { data, length, isChained, isLinked } = candidate;
    const isSure = isChained || isLinked;
    if (!isSlice(data)) return acceptsOther(candidate, nalTypeOf(data) === NalType.pps) ? { isSure } : undefined;
    const start = beginSlice(data)?.start;
    if (!start || (data.length < length && !(isChained && isLinked))) return undefined;
    const isUsual = start.firstMb === 0 && start.ppsId <= MAX_LONE_PPS_ID && length <= MAX_LONE_BYTES;
    return isSure || (isUsual && data.at(-1) !== 0) ? { start, isSure } : undefined;
  },
  vouchesFor: () => true,
};

export async function gather(area: Area, deadline: Deadline): Promise<GatheredUnit[]> {
  const units: GatheredUnit[] = [];
  let limit = Infinity;
  for await (const piece of new Scanner(area, byShape).pieces()) {
    if (piece.at > limit || units.length >= MAX_UNITS || deadline.isPast) break;
    if (!('finding' in piece) || piece.truncated) continue;
    const { at, data, finding } = piece;
    // A copy lets go of the window around it.
    units.push({ at, data: data.slice(), ...finding });
    limit = Math.min(limit, at + (finding.isSure ? 1 : 4) * LOOK_BYTES);
  }
  const touches = (unit?: GatheredUnit, next?: GatheredUnit): boolean =>
    unit !== undefined && unit.at + area.lengthBytes + unit.data.length === next?.at;
  return units.map((unit, n) => ({ ...unit, isSure: touches(units[n - 1], unit) || touches(unit, units[n + 1]) }));
}

export const slicesAmong = (units: readonly GatheredUnit[]): GatheredSlice[] =>
  units.filter((unit): unit is GatheredSlice => unit.start !== undefined);
