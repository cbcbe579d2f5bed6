import { checkedBytes } from '@framemend/bitstream-model';
import { PACKET_BYTES, viewOf } from '@framemend/io';
import { JM_RECORDS, isJmDump } from './capture/jm-dump.js';
import { PCAP_HEADER_BYTES, isPcap, pcapRecords } from './capture/pcap.js';
import { PcapngRecords, isPcapng } from './capture/pcapng.js';
import type { RecordFormat } from './capture/records.js';
import { RTPDUMP_RECORDS, isRtpdump, rtpdumpHeaderBytes } from './capture/rtpdump.js';
import { createContext } from './input.js';
import { FIRST_LOOK_BYTES } from './recognise.js';
import { parseRtp } from './rtp/packet.js';
import { M2TS_STRIDE, findPackets, isTransportStream } from './ts/framer.js';
import { parsePacket } from './ts/packet.js';
import { startsVideo } from './ts/pes.js';

/** A UDP datagram, and the bytes of the file that hold it: from `start` up to `end`. */
export interface LocatedDatagram {
  readonly start: number;
  readonly end: number;
  readonly rtp?: { readonly ssrc: number; readonly timestamp: number };
  /** If it carries a transport stream: how many PES packets of video begin in it. */
  readonly videoStarts?: number;
}

/** The datagrams of a whole file. */
export interface LocatedDatagrams {
  /** The file is a capture. Otherwise it is a transport stream, cut up as it would be sent. */
  readonly captured: boolean;
  readonly datagrams: readonly LocatedDatagram[];
}

/** As many as fit an Ethernet frame: the usual 1316-byte datagram. */
const PACKETS_PER_DATAGRAM = 7;

function videoStartsIn(packets: Uint8Array, stride: number): number {
  let starts = 0;
  for (let at = 0; at < packets.length; at += stride) {
    starts += Number(startsVideo(parsePacket(packets.subarray(at, at + PACKET_BYTES), false)));
  }
  return starts;
}

function formatOf(file: Uint8Array): RecordFormat | undefined {
  if (isPcap(file)) return pcapRecords(file);
  if (isPcapng(file)) return new PcapngRecords(createContext({}, false));
  if (isRtpdump(file)) return RTPDUMP_RECORDS;
  return isJmDump(file) ? JM_RECORDS : undefined;
}

function* inCapture(file: Uint8Array, format: RecordFormat): Generator<LocatedDatagram> {
  const view = viewOf(file);
  const first = isPcap(file) ? PCAP_HEADER_BYTES : isRtpdump(file) ? rtpdumpHeaderBytes(file) : 0;
  for (let start = first; start + format.headerBytes <= file.length;) {
    const end = start + (format.lengthAt(view, start) ?? Infinity);
    if (end > file.length) break;
    // A packet in TCP has no record of its own.
    const datagram = format.datagramsOf(file.subarray(start, end)).find(({ channel }) => channel === undefined);
    if (datagram) {
      const rtp = parseRtp(datagram);
      const payload = rtp?.payload ?? datagram.data;
      yield {
        start,
        end,
        rtp,
        videoStarts: isTransportStream(payload) ? videoStartsIn(payload, PACKET_BYTES) : undefined,
      };
    }
    start = end;
  }
}

function* inTransportStream(file: Uint8Array, first: number, stride: number): Generator<LocatedDatagram> {
  const prefix = stride === M2TS_STRIDE ? stride - PACKET_BYTES : 0;
  const step = PACKETS_PER_DATAGRAM * stride;
  for (let sync = first; sync < file.length; sync += step) {
    const videoStarts = videoStartsIn(file.subarray(sync, sync + step), stride);
    yield { start: Math.max(0, sync - prefix), end: Math.min(sync + step - prefix, file.length), videoStarts };
  }
}

/**
 * Where the datagrams lie in a whole pcap, pcapng, RTP dump or transport stream file, for tools that edit one;
 * undefined for any other file. In a capture it stops at the first record that is damaged.
 */
export function locateDatagrams(file: Uint8Array): LocatedDatagrams | undefined {
  const format = formatOf(checkedBytes(file, 'the input'));
  if (format) return { captured: true, datagrams: [...inCapture(file, format)] };
  const packets = findPackets(file.subarray(0, FIRST_LOOK_BYTES));
  return packets && { captured: false, datagrams: [...inTransportStream(file, packets.first, packets.stride)] };
}
