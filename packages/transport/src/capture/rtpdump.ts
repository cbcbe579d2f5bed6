import { InputError } from '@framemend/bitstream-model';
import { ascii, uint16, uint32 } from '../bytes.js';
import { RTP_VERSION } from '../rtp/packet.js';
import type { RecordFormat } from './records.js';

const SIGNATURES = ['#!rtpplay1.0', '#!RTPencode1.0'];
const MAX_LINE_BYTES = 256;
const LINE_FEED = 0x0a;
/** After the first line: when and where the recording began. */
const ORIGIN_BYTES = 16;
/** The lengths of the record and of the packet, of 16 bits each, and the milliseconds since the start, of 32. */
const PREFIX_BYTES = 8;

export const MAX_RTPDUMP_HEADER_BYTES = MAX_LINE_BYTES + ORIGIN_BYTES;

export const isRtpdump = (start: Uint8Array): boolean =>
  SIGNATURES.some((signature) => ascii(start, 0, signature.length) === signature);

/** Where the first record lies in the file that begins with `start`. */
export function rtpdumpHeaderBytes(start: Uint8Array): number {
  const line = start.subarray(0, MAX_LINE_BYTES).indexOf(LINE_FEED) + 1;
  if (line === 0 || start.length < line + ORIGIN_BYTES) throw new InputError("the RTP dump's header is incomplete");
  return line + ORIGIN_BYTES;
}

/** The dump of rtptools, which browsers and Wireshark also write. For RTCP, the packet's length is given as 0. */
export const RTPDUMP_RECORDS: RecordFormat = {
  headerBytes: PREFIX_BYTES + 1,
  lengthAt(view, at) {
    const [length, original] = [view.getUint16(at), view.getUint16(at + 2)];
    // Some writers count the prefix in both lengths, and some keep datagrams that are not RTP.
    const agrees = original === length - PREFIX_BYTES;
    const isRtp = view.getUint8(at + PREFIX_BYTES) >> 6 === RTP_VERSION;
    const plausible = agrees || (isRtp && (original === 0 || original > length - PREFIX_BYTES));
    return length > PREFIX_BYTES && plausible ? length : undefined;
  },
  datagramsOf(record) {
    const [data, length, original] = [record.subarray(PREFIX_BYTES), uint16(record, 0), uint16(record, 2)];
    const truncated = record.length < length || (original > data.length && original !== length);
    return [{ data, truncated, time: uint32(record, 4) / 1000 }];
  },
};
