import type { NalUnit } from '@framemend/bitstream-model';
import type { Datagram } from '../capture/datagram.js';
import { noPackets, type DemuxContext } from '../input.js';
import { TsDemuxer } from '../ts/demuxer.js';
import { PACKET_BYTES } from '../ts/packet.js';
import { MPEG_TS, type Flow } from './flow.js';
import { H264Payload } from './h264-payload.js';
import type { RtpPacket } from './packet.js';
import { ReorderBuffer, type OrderedSink } from './reorder-buffer.js';

/** Turns the datagrams of the chosen flow into NAL units. */
export interface Receiver {
  push(datagram: Datagram, packet: RtpPacket | undefined): void;
  /** Moves the clock of a live input, in seconds. */
  advance(time: number): void;
  take(): NalUnit[];
  end(): NalUnit[];
}

type Payload = OrderedSink & Pick<Receiver, 'take' | 'end'>;

/** A transport stream inside RTP (RFC 2250). */
function tsPayload(payloadType: number, context: DemuxContext): Payload {
  const demuxer = new TsDemuxer(PACKET_BYTES, context);
  return {
    packet({ payload, payloadType: type }, lost) {
      if (lost > 0) demuxer.skipped(lost * Math.ceil(payload.length / PACKET_BYTES));
      if (type === payloadType) demuxer.framer.pushDatagram(payload);
    },
    restart: () => demuxer.restart(),
    take: () => demuxer.take(),
    end: () => demuxer.end(),
  };
}

function udpReceiver(context: DemuxContext): Receiver {
  const demuxer = new TsDemuxer(PACKET_BYTES, context);
  return {
    push: ({ data }) => demuxer.framer.pushDatagram(data),
    advance: () => undefined,
    take: () => demuxer.take(),
    end: () => demuxer.end(),
  };
}

/** `maxWait` is how many seconds a missing packet is waited for. */
export function createReceiver(flow: Flow, context: DemuxContext, maxWait: number): Receiver {
  const { payloadType, format } = flow;
  if (payloadType === undefined) return udpReceiver(context);
  context.packets ??= noPackets();
  // JM's timestamps count pictures, not time.
  const timed = context.container !== 'jm-rtp';
  const payload =
    flow.codec(true) === MPEG_TS
      ? tsPayload(payloadType, context)
      : new H264Payload(payloadType, format?.parameterSets ?? [], timed);
  const buffer = new ReorderBuffer(payload, context.packets, maxWait, payloadType);
  return {
    push(_, packet) {
      if (packet) buffer.push(packet);
    },
    advance: (time) => buffer.advance(time),
    take: () => payload.take(),
    end() {
      buffer.flush();
      return payload.end();
    },
  };
}
