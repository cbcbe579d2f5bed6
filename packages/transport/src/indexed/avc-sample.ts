import { uint16 } from '../bytes.js';
import type { UnitSplitter } from '../unit-splitter.js';

/** What an AVCDecoderConfigurationRecord (ISO/IEC 14496-15) says. */
export interface AvcConfig {
  /** How many bytes state the length of each unit in a sample. */
  readonly lengthBytes: number;
  readonly parameterSets: readonly Uint8Array[];
}

const SPS_COUNT_AT = 5;

export function parseAvcConfig(record: Uint8Array): AvcConfig {
  const parameterSets: Uint8Array[] = [];
  let at = SPS_COUNT_AT;
  // Sequence parameter sets are counted in five bits, then picture parameter sets in eight.
  for (const mask of [0x1f, 0xff]) {
    for (let count = record[at++] & mask; count > 0; count--) {
      const end = at + 2 + uint16(record, at);
      parameterSets.push(record.subarray(at + 2, end));
      at = end;
    }
  }
  return { lengthBytes: (record[4] & 3) + 1, parameterSets };
}

/** Gives the units of one sample to `splitter`. Without a `config`, the sample has start codes. */
export function splitSample(sample: Uint8Array, config: AvcConfig | undefined, splitter: UnitSplitter): void {
  if (!config) {
    splitter.push(sample);
    return splitter.close();
  }
  for (let at = 0; at + config.lengthBytes < sample.length;) {
    const start = at + config.lengthBytes;
    at = start + sample.subarray(at, start).reduce((length, byte) => length * 256 + byte, 0);
    splitter.pushUnit(sample.subarray(start, at), at > sample.length);
  }
}
