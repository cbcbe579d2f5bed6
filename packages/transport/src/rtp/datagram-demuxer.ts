import { InputError, type NalUnit } from '@framemend/bitstream-model';
import type { Datagram, DatagramBatch } from '../capture/datagram.js';
import { unsupportedCodec } from '../codec-check.js';
import type { DemuxContext, StreamEntry } from '../input.js';
import { MAX_HELD_BYTES } from '../limits.js';
import { isTransportStream } from '../ts/framer.js';
import { Flow, H264, H264_WITHOUT_SETS, MPEG_TS, carriesSps, pathOf } from './flow.js';
import { parseRtp, type RtpPacket } from './packet.js';
import { createReceiver, type Receiver } from './receiver.js';
import { SessionDescription } from './sdp.js';
import { MAX_DROPOUT } from './sequence-history.js';

const MAX_FLOWS = 256;
/** What a held datagram costs beyond its bytes. */
const HELD_OVERHEAD_BYTES = 256;
/** A live sender that has been silent for this many seconds gives way to another, as when it was restarted. */
const SILENCE = 1;
/** After this many seconds of live datagrams without usable video, the user is told why nothing shows. */
const PATIENCE = 3;
/** A stream that turns up on another path is known at once if it has missed no more packets than this. */
const MAX_MOVE_GAP = 16;

const usable = (flow: Flow, final: boolean): boolean => [H264, MPEG_TS].includes(flow.codec(final) ?? '');

interface Arrived {
  readonly datagram: Datagram;
  readonly packet: RtpPacket | undefined;
  readonly flow: Flow;
  /** Its number among all datagrams. */
  readonly number: number;
}

const costOf = ({ datagram }: Arrived): number => datagram.data.length + HELD_OVERHEAD_BYTES;

/** Whether a datagram is for the receiver of `flow`. All payload types of a source share its sequence numbers. */
const belongsTo = (flow: Flow, { datagram, packet, flow: own }: Arrived): boolean =>
  own === flow || (packet !== undefined && packet.ssrc === flow.ssrc && flow.paths.has(pathOf(datagram)));

/** Picks the video among all the datagrams of a capture or a socket, and follows its sender through restarts. */
class DatagramDemuxer {
  private readonly description: SessionDescription | undefined;
  /** A flow that has moved is here once for each path. */
  private readonly flows = new Map<string, Flow>();
  /** The datagrams of other flows since the chosen one was last heard; the latest of all while none is chosen. */
  private held: Arrived[] = [];
  private heldBytes = 0;
  private chosen: { flow: Flow; receiver: Receiver } | undefined;
  /** Flows that were read and have given way. */
  private readonly former = new Set<Flow>();
  private units: NalUnit[] = [];
  private newClock = false;
  private arrivals = 0;
  private now = 0;
  private firstHeard: number | undefined;

  constructor(
    private readonly context: DemuxContext,
    private readonly maxWait: number,
  ) {
    this.description = context.sdp === undefined ? undefined : new SessionDescription(context.sdp);
    context.listings.push(() => this.list());
  }

  push({ datagrams, time = 0 }: DatagramBatch): NalUnit[] {
    this.now = time;
    this.chosen?.receiver.advance(time);
    for (const datagram of datagrams) this.receive(datagram);
    if (this.chosen && time - this.chosen.flow.heard > SILENCE) this.giveWay(false);
    if (datagrams.length > 0) this.firstHeard ??= time;
    const overdue = !this.chosen && time - (this.firstHeard ?? time) > PATIENCE;
    if (overdue) this.context.notice(`still waiting: ${this.refusal().message}`);
    this.collect(this.chosen?.receiver.take() ?? []);
    return this.units.splice(0);
  }

  end(): NalUnit[] {
    if (!this.chosen) this.chooseAny(true);
    if (!this.chosen) throw this.refusal();
    while (this.giveWay(true));
    for (const flow of this.flows.values()) if (!this.wasRead(flow) && this.wanted(flow, false)) this.mention(flow);
    this.collect(this.chosen.receiver.end());
    return this.units;
  }

  private collect(units: NalUnit[]): void {
    if (this.newClock && units.length > 0) {
      units[0] = { ...units[0], discontinuity: true };
      this.newClock = false;
    }
    this.units = this.units.concat(units);
  }

  private receive(datagram: Datagram): void {
    const { chosen, context } = this;
    const bare = this.flows.has(`${datagram.address}`);
    const packet = bare ? undefined : parseRtp(datagram);
    const flow = this.flowOf(datagram, packet);
    if (!flow) return;
    const arrived = { datagram, packet, flow, number: this.arrivals++ };
    flow.hear(packet, arrived.number, this.now);
    if (chosen && belongsTo(chosen.flow, arrived)) chosen.receiver.push(datagram, packet);
    if (flow === chosen?.flow) return this.dropHeld(({ number }) => !flow.endedBefore(number));
    flow.observe(packet?.payload ?? datagram.data);
    this.hold(arrived);
    // A capture is searched on for the stream that its description names.
    if (!this.chosen && this.wanted(flow, false) && (context.live || !flow.describedElsewhere)) this.choose(flow);
    else if (chosen && this.wanted(flow, false) && !chosen.flow.endedBefore(flow.began)) this.mention(flow);
  }

  private wasRead(flow: Flow): boolean {
    return flow === this.chosen?.flow || this.former.has(flow);
  }

  private mention(other: Flow): void {
    const { flow } = this.chosen!;
    const key = other.ssrc === flow.ssrc ? 'an SDP that names its port (--sdp)' : '--ssrc';
    const advice = other.ssrc === undefined || other.name === flow.name ? '' : `, which ${key} can choose`;
    this.context.notice(`reading ${flow.name}; there is also ${other.name}${advice}`);
  }

  private flowOf(datagram: Datagram, packet: RtpPacket | undefined): Flow | undefined {
    const key = packet ? `${pathOf(datagram)} ${packet.ssrc} ${packet.payloadType}` : `${datagram.address}`;
    const known = this.flows.get(key);
    if (known || !(packet || isTransportStream(datagram.data))) return known;
    if (this.flows.size >= MAX_FLOWS) {
      // Other protocols pass for RTP by chance, each datagram with a source of its own.
      const spare = (flow: Flow): boolean =>
        flow !== this.chosen?.flow && (!flow.codec(false) || this.former.has(flow));
      const noise = [...this.flows].find(([, flow]) => spare(flow));
      if (!noise) return undefined;
      this.flows.delete(noise[0]);
      this.former.delete(noise[1]);
    }
    // A sender that begins with parameter sets may be another camera, whose numbers fit by chance.
    const mayHaveMoved = packet !== undefined && !carriesSps(packet);
    const moved = [...this.flows.values()].find((flow) => mayHaveMoved && flow.isContinuedBy(packet, MAX_MOVE_GAP));
    moved?.paths.add(pathOf(datagram));
    const described = packet && this.description?.describe(datagram.address, packet.ssrc, packet.payloadType);
    const flow = moved ?? new Flow(datagram, packet, this.arrivals, described);
    this.flows.set(key, flow);
    return flow;
  }

  private allowed(flow: Flow): boolean {
    return this.context.ssrc === undefined || flow.ssrc === this.context.ssrc;
  }

  private wanted(flow: Flow, final: boolean): boolean {
    return this.allowed(flow) && usable(flow, final);
  }

  private hold(arrived: Arrived): void {
    this.held.push(arrived);
    this.heldBytes += costOf(arrived);
    if (this.heldBytes <= MAX_HELD_BYTES) return;
    const chose = this.chosen ? this.giveWay(false) : this.chooseAny(false);
    if (!chose) this.dropHeld(() => this.heldBytes > MAX_HELD_BYTES / 2);
  }

  /** Drops the oldest held datagrams for as long as `stale` holds. */
  private dropHeld(stale: (arrived: Arrived) => boolean): void {
    let count = 0;
    while (count < this.held.length && stale(this.held[count])) this.heldBytes -= costOf(this.held[count++]);
    if (count > 0) this.held.splice(0, count);
  }

  private chooseAny(final: boolean): boolean {
    const flows = [...this.flows.values()].filter((flow) => this.wanted(flow, final));
    const flow = flows.find(({ describedElsewhere }) => !describedElsewhere) ?? flows.at(0);
    if (flow) this.choose(flow);
    return flow !== undefined;
  }

  /**
   * Goes over to a flow that is heard after the chosen one has stopped, and says whether there was one. In a capture
   * it must be the same sender: one that began only then, and either has the same destination or carries the numbers on.
   */
  private giveWay(final: boolean): boolean {
    const { flow: old } = this.chosen!;
    const succeeds = (flow: Flow): boolean =>
      old.endedBefore(flow.began) && (flow.address === old.address || old.isContinuedBy(flow.firstPacket, MAX_DROPOUT));
    // The parameter sets of the old flow may still serve.
    const fits = (flow: Flow): boolean =>
      this.wanted(flow, final) || (this.allowed(flow) && flow.codec(final) === H264_WITHOUT_SETS);
    const outlasts = (flow: Flow): boolean => this.context.live && flow.heard - old.heard > SILENCE;
    const others = [...new Set(this.held.map(({ flow }) => flow))];
    const next = others.find((flow) => (succeeds(flow) && fits(flow)) || (outlasts(flow) && this.wanted(flow, final)));
    if (next) this.choose(next);
    return next !== undefined;
  }

  private choose(flow: Flow): void {
    const old = this.chosen;
    const goesOn = old?.flow.isContinuedBy(flow.firstPacket, MAX_DROPOUT);
    if (old && !goesOn) {
      const change = flow.name === old.flow.name ? 'has restarted' : `has stopped; reading ${flow.name}`;
      this.context.notice(`${old.flow.name} ${change}`);
      this.collect(old.receiver.end());
      this.newClock = true;
    }
    if (old) this.former.add(old.flow);
    const receiver = goesOn ? old!.receiver : createReceiver(flow, this.context, this.maxWait);
    this.chosen = { flow, receiver };
    receiver.advance(this.now);
    for (const arrived of this.held) if (belongsTo(flow, arrived)) receiver.push(arrived.datagram, arrived.packet);
    this.dropHeld(({ number }) => !flow.endedBefore(number));
    for (const arrived of this.held) if (arrived.flow === flow) this.heldBytes -= costOf(arrived);
    this.held = this.held.filter((arrived) => arrived.flow !== flow);
  }

  private refusal(): InputError {
    const { ssrc } = this.context;
    const all = [...this.flows.values()];
    const flows = all.filter((flow) => this.allowed(flow));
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
    const flows = [...new Set(this.flows.values())].filter((flow) => flow === this.chosen?.flow || flow.established);
    return flows.map((flow) => {
      const { ssrc, payloadType, address } = flow;
      return { ssrc, payloadType, address, codec: flow.codec(true) ?? 'unknown', chosen: this.wasRead(flow) };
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
