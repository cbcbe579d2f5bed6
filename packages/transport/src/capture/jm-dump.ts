import { viewOf } from '../bytes.js';
import { RTP_HEADER_BYTES, RTP_VERSION } from '../rtp/packet.js';
import type { RecordFormat } from './records.js';

/** A little-endian length and a time, of 32 bits each. */
const PREFIX_BYTES = 8;
const MAX_PACKET_BYTES = 0xffff;

/** The RTP dump of the JM reference software. */
export const JM_RECORDS: RecordFormat = {
  headerBytes: PREFIX_BYTES + 1,
  lengthAt(view, at) {
    const length = view.getUint32(at, true);
    const plausible = length > RTP_HEADER_BYTES && length <= MAX_PACKET_BYTES;
    return plausible && view.getUint8(at + PREFIX_BYTES) >> 6 === RTP_VERSION ? PREFIX_BYTES + length : undefined;
  },
  datagramsOf(record) {
    const data = record.subarray(PREFIX_BYTES);
    return [{ data, truncated: data.length < viewOf(record).getUint32(0, true) }];
  },
};

/** The format has no signature, so its first two records must be plausible. */
export function isJmDump(start: Uint8Array): boolean {
  const view = viewOf(start);
  let records = 0;
  for (let at = 0; at + JM_RECORDS.headerBytes <= start.length && records < 2; records++) {
    const length = JM_RECORDS.lengthAt(view, at);
    if (length === undefined) return false;
    at += length;
  }
  return records > 0;
}
