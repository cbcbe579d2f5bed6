import { viewOf } from '../bytes.js';
import { createContext } from '../input.js';
import { parseRtp } from '../rtp/packet.js';
import { JM_RECORDS, isJmDump } from './jm-dump.js';
import { PCAP_HEADER_BYTES, isPcap, pcapRecords } from './pcap.js';
import { PcapngRecords, isPcapng } from './pcapng.js';
import type { RecordFormat } from './records.js';

/** A UDP datagram of a capture, and the bytes of the file that hold its record: from `start` up to `end`. */
export interface LocatedPacket {
  readonly start: number;
  readonly end: number;
  /** Without the RTP header, if there is one. */
  readonly payload: Uint8Array;
  readonly rtp?: { readonly ssrc: number; readonly timestamp: number };
}

function formatOf(file: Uint8Array): RecordFormat | undefined {
  if (isPcap(file)) return pcapRecords(file);
  if (isPcapng(file)) return new PcapngRecords(createContext({}, false));
  return isJmDump(file) ? JM_RECORDS : undefined;
}

/**
 * Where the datagrams lie in a whole pcap, pcapng or JM dump file, for tools that edit one; undefined for any other
 * file. It stops at the first record that is damaged.
 */
export function locatePackets(file: Uint8Array): LocatedPacket[] | undefined {
  const format = formatOf(file);
  if (!format) return undefined;
  const view = viewOf(file);
  const packets: LocatedPacket[] = [];
  for (let start = isPcap(file) ? PCAP_HEADER_BYTES : 0; start + format.headerBytes <= file.length;) {
    const end = start + (format.lengthAt(view, start) ?? Infinity);
    if (end > file.length) break;
    const datagram = format.datagramOf(file.subarray(start, end));
    const rtp = datagram && parseRtp(datagram);
    if (datagram) packets.push({ start, end, payload: rtp?.payload ?? datagram.data, rtp });
    start = end;
  }
  return packets;
}
