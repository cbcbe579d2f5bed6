// The decoder configuration records of ISO/IEC 14496-15: avcC, and mvcC for a second view.
import { ascii, uint16 } from '../bytes.js';

export interface AvcConfig {
  /** How many bytes state the length of each unit in a sample. */
  readonly lengthBytes: number;
  readonly parameterSets: readonly Uint8Array[];
}

const LENGTH_SIZE_AT = 4;
const SPS_COUNT_AT = 5;
/** Sequence parameter sets are counted in five bits or seven, then picture parameter sets in eight. */
const COUNT_MASKS = { avcC: [0x1f, 0xff], mvcC: [0x7f, 0xff] } as const;
const MVC_TYPE = 'mvcC';

function readSets(record: Uint8Array, masks: readonly number[]): { sets: Uint8Array[]; end: number } {
  const sets: Uint8Array[] = [];
  let at = SPS_COUNT_AT;
  for (const mask of masks) {
    for (let count = record[at++] & mask; count > 0; count--) {
      const end = at + 2 + uint16(record, at);
      sets.push(record.subarray(at + 2, end));
      at = end;
    }
  }
  return { sets, end: at };
}

/** What follows the name of an mvcC box in `bytes`. */
function findMvcRecord(bytes: Uint8Array): Uint8Array | undefined {
  const at = bytes.findIndex((byte, i) => byte === MVC_TYPE.charCodeAt(0) && ascii(bytes, i, 4) === MVC_TYPE);
  return at < 0 ? undefined : bytes.subarray(at + MVC_TYPE.length);
}

/**
 * Reads both records. Matroska may append the second to the first, and writes it with or without a box header.
 * Undefined if `avc` is no record.
 */
export function parseAvcConfig(avc: Uint8Array | undefined, mvc?: Uint8Array): AvcConfig | undefined {
  if (!avc || avc.length <= SPS_COUNT_AT) return undefined;
  const base = readSets(avc, COUNT_MASKS.avcC);
  const second = findMvcRecord(mvc ?? avc.subarray(base.end)) ?? mvc;
  // The base view's sets come last, so that they win if both records use one id.
  const parameterSets = [...(second ? readSets(second, COUNT_MASKS.mvcC).sets : []), ...base.sets];
  return { lengthBytes: (avc[LENGTH_SIZE_AT] & 3) + 1, parameterSets };
}
