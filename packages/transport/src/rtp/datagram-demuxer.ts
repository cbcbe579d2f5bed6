import { InputError, type NalUnit } from '@framemend/bitstream-model';
import type { Datagram, DatagramBatch } from '../capture/datagram.js';
import { unsupportedCodec } from '../codec-check.js';
import type { DemuxContext, StreamEntry } from '../input.js';
import { MAX_HELD_BYTES } from '../limits.js';
import { isTransportStream } from '../ts/framer.js';
import { Flow, H264, H264_WITHOUT_SETS, MPEG_TS } from './flow.js';
import { parseRtp, type RtpPacket } from './packet.js';
import { createReceiver, type Receiver } from './receiver.js';
import { parseSdp, type PayloadFormat } from './sdp.js';

const MAX_FLOWS = 256;
/** What a held datagram costs beyond its bytes. */
const HELD_OVERHEAD_BYTES = 256;
/** A live sender that has been silent for this many seconds gives way to another, as when it was restarted. */
const SILENCE = 1;
/** After this many seconds of live datagrams without usable video, the user is told why nothing shows. */
const PATIENCE = 3;

const usable = (flow: Flow, final: boolean): boolean => [H264, MPEG_TS].includes(flow.codec(final) ?? '');

/** Picks the video among all the datagrams of a capture or a socket. */
class DatagramDemuxer {
  private readonly formats: Map<number, PayloadFormat>;
  private readonly flows = new Map<string, Flow>();
  /** The latest datagrams, while no flow is chosen. */
  private held: { datagram: Datagram; packet: RtpPacket | undefined }[] = [];
  private heldBytes = 0;
  private chosen: { flow: Flow; receiver: Receiver } | undefined;
  /** What a sender that has given way left behind. */
  private leftOver: NalUnit[] = [];
  private newClock = false;
  private now = 0;
  private firstHeard: number | undefined;

  constructor(
    private readonly context: DemuxContext,
    private readonly maxWait: number,
  ) {
    this.formats = context.sdp === undefined ? new Map() : parseSdp(context.sdp);
    context.listings.push(() => this.list());
  }

  push({ datagrams, time = 0 }: DatagramBatch): NalUnit[] {
    this.now = time;
    this.chosen?.receiver.advance(time);
    for (const datagram of datagrams) this.receive(datagram);
    if (datagrams.length > 0) this.firstHeard ??= time;
    const overdue = !this.chosen && time - (this.firstHeard ?? time) > PATIENCE;
    if (overdue) this.context.notice(`still waiting: ${this.refusal().message}`);
    return this.deliver(this.chosen?.receiver.take() ?? []);
  }

  end(): NalUnit[] {
    const flow = this.chosen?.flow ?? [...this.flows.values()].find((flow) => this.wanted(flow, true));
    if (!flow) throw this.refusal();
    return this.deliver((this.chosen?.receiver ?? this.choose(flow)).end());
  }

  private deliver(units: NalUnit[]): NalUnit[] {
    if (this.newClock && units.length > 0) {
      units[0] = { ...units[0], discontinuity: true };
      this.newClock = false;
    }
    return this.leftOver.splice(0).concat(units);
  }

  private receive(datagram: Datagram): void {
    const { chosen, context } = this;
    const bare = this.flows.has(`${datagram.address}`);
    const packet = bare ? undefined : parseRtp(datagram);
    const flow = this.flowOf(datagram, packet);
    if (!flow) return;
    flow.heard = this.now;
    if (flow !== chosen?.flow) flow.observe(packet?.payload ?? datagram.data);
    if (chosen && flow.ssrc === chosen.flow.ssrc) chosen.receiver.push(datagram, packet);
    if (flow === chosen?.flow) return;
    if (!chosen || this.now - chosen.flow.heard > SILENCE) {
      this.hold(datagram, packet);
      if (this.wanted(flow, false)) this.choose(flow);
    } else if (context.ssrc === undefined && flow.ssrc !== chosen.flow.ssrc && usable(flow, false)) {
      context.notice(`reading ${chosen.flow.name}; there is also ${flow.name}, which --ssrc can choose`);
    }
  }

  private flowOf(datagram: Datagram, packet: RtpPacket | undefined): Flow | undefined {
    const key = packet ? `${packet.ssrc} ${packet.payloadType}` : `${datagram.address}`;
    const known = this.flows.get(key);
    if (known || !(packet || isTransportStream(datagram.data))) return known;
    if (this.flows.size >= MAX_FLOWS) {
      // Other protocols pass for RTP by chance, each datagram with a source of its own.
      const noise = [...this.flows].find(([, flow]) => flow !== this.chosen?.flow && !flow.codec(false));
      if (!noise) return undefined;
      this.flows.delete(noise[0]);
    }
    const flow = new Flow(datagram, packet, packet && this.formats.get(packet.payloadType));
    this.flows.set(key, flow);
    return flow;
  }

  private wanted(flow: Flow, final: boolean): boolean {
    return (this.context.ssrc === undefined || flow.ssrc === this.context.ssrc) && usable(flow, final);
  }

  private hold(datagram: Datagram, packet: RtpPacket | undefined): void {
    this.held.push({ datagram, packet });
    this.heldBytes += datagram.data.length + HELD_OVERHEAD_BYTES;
    if (this.heldBytes <= MAX_HELD_BYTES) return;
    const dropped = this.held.splice(0, this.held.length >> 1);
    for (const old of dropped) this.heldBytes -= old.datagram.data.length + HELD_OVERHEAD_BYTES;
  }

  private choose(flow: Flow): Receiver {
    if (this.chosen) {
      this.context.notice(`${this.chosen.flow.name} has stopped; reading ${flow.name}`);
      this.leftOver = this.chosen.receiver.end();
      this.newClock = true;
    }
    const receiver = createReceiver(flow, this.context, this.maxWait);
    this.chosen = { flow, receiver };
    receiver.advance(this.now);
    for (const { datagram, packet } of this.held.splice(0)) receiver.push(datagram, packet);
    this.heldBytes = 0;
    return receiver;
  }

  private refusal(): InputError {
    const { ssrc } = this.context;
    const all = [...this.flows.values()];
    const flows = all.filter((flow) => ssrc === undefined || flow.ssrc === ssrc);
    if (ssrc !== undefined && flows.length === 0) {
      const names = all.filter((flow) => flow.codec(false)).map((flow) => `${flow.name} (${flow.codec(false)})`);
      return new InputError(`no RTP stream has SSRC 0x${ssrc.toString(16)}; found: ${names.join(', ') || 'none'}`);
    }
    const codecs = flows.map((flow) => flow.codec(false)).filter((codec) => codec && codec !== 'sound');
    if (codecs.includes(H264_WITHOUT_SETS)) {
      return new InputError('the RTP stream has brought no parameter sets; give its session description with --sdp');
    }
    if (codecs[0]) return unsupportedCodec(codecs[0]);
    return new InputError('found no H.264 in RTP or MPEG-TS over UDP (encrypted RTP and RTP over TCP cannot be read)');
  }

  private list(): StreamEntry[] {
    const flows = [...this.flows.values()].filter((flow) => flow === this.chosen?.flow || flow.established);
    return flows.map((flow) => {
      const { ssrc, payloadType, address } = flow;
      return { ssrc, payloadType, address, codec: flow.codec(true) ?? 'unknown', chosen: flow === this.chosen?.flow };
    });
  }
}

/** The NAL units of the video among some datagrams. A live input waits `maxWait` seconds for a missing packet. */
export async function* readDatagrams(
  batches: AsyncIterable<DatagramBatch>,
  context: DemuxContext,
  maxWait = Infinity,
): AsyncGenerator<readonly NalUnit[]> {
  const demuxer = new DatagramDemuxer(context, maxWait);
  for await (const batch of batches) yield demuxer.push(batch);
  yield demuxer.end();
}
