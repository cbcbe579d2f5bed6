import { Clock, MAX_CLOCK_STEP, TICKS_PER_SECOND } from '@framemend/io';
import { hostOf, type Datagram } from '../capture/datagram.js';
import { RTP_TIMESTAMP_BITS, sequenceStep, type RtpPacket } from '../rtp/packet.js';
import { MAX_MISORDER } from '../rtp/sequence-history.js';
import type { SenderReport } from '../rtsp/rtcp.js';
import type { Heard } from './guess.js';
import { depacketiserOf, type Depacketiser, type Encoding } from './rtp-formats.js';

/** Reordered pictures and packets step back by less than this many seconds. */
const MAX_STEP_BACK = 1;
/** More than any two ports differ by. */
const ALL_PORTS = 0x10000;

/** A stretch of a stream in which its timestamps do not jump. They are in ticks, with their wraps. */
export interface Run {
  readonly stream: RtpStream;
  /** Its first timestamp, and when that came. */
  readonly first: number;
  readonly began: number;
  latest: number;
  /** A timestamp, and the sender's wall clock at it in seconds. */
  report?: { readonly ticks: number; readonly wallClock: number };
}

/** A packet's place in its stream. */
export interface Stamp {
  readonly run: Run;
  readonly ticks: number;
}

const portOf = (address = ''): number => Number(/\d*$/.exec(address)![0]);

/** The timestamps of one RTP flow and, if it may be sound, its packets in order. */
export class RtpStream {
  readonly waiting: (Heard & Stamp)[] = [];
  encoding: Encoding | undefined;
  depacketiser: Depacketiser | undefined;
  /** Its packets need not be kept. */
  isNoSound = false;
  /** The last packet taken from `waiting`. */
  taken: (Heard & Stamp) | undefined;
  /** Of the packet that came last. */
  timestamp: number | undefined;
  private run: Run | undefined;
  private readonly clock = new Clock(RTP_TIMESTAMP_BITS);
  private readonly path: Omit<Datagram, 'data'>;

  constructor(
    { source, address, channel }: Datagram,
    readonly ssrc: number,
    encoding: Encoding | undefined,
  ) {
    this.path = { source, address, channel };
    if (encoding) this.encodedAs(encoding);
  }

  /** Ticks in a second. */
  get rate(): number {
    return this.depacketiser?.rate ?? TICKS_PER_SECOND;
  }

  encodedAs(encoding: Encoding | undefined): void {
    this.encoding = encoding;
    this.depacketiser = encoding && depacketiserOf(encoding);
    this.isNoSound = !this.depacketiser;
  }

  /** `at` is when it came, in seconds. */
  stamp({ timestamp }: RtpPacket, at: number): Stamp {
    this.timestamp = timestamp;
    const ticks = Math.round(this.clock.seconds(timestamp) * TICKS_PER_SECOND);
    const step = (ticks - (this.run?.latest ?? -Infinity)) / this.rate;
    if (step < -MAX_STEP_BACK || step > MAX_CLOCK_STEP)
      this.run = { stream: this, first: ticks, began: at, latest: ticks };
    const run = this.run!;
    run.latest = Math.max(run.latest, ticks);
    return { run, ticks };
  }

  /** Puts a packet in its place, and says whether it has one: it may be a duplicate, or too late. */
  keep(heard: Heard & Stamp): boolean {
    const { waiting, taken } = this;
    const follows = (other: (Heard & Stamp) | undefined): boolean => {
      const step = other?.run === heard.run ? sequenceStep(other.packet, heard.packet) : Infinity;
      return step > 0 || step < -MAX_MISORDER;
    };
    let index = waiting.length;
    while (index > 0 && !follows(waiting[index - 1])) index--;
    if (waiting[index]?.packet.sequence === heard.packet.sequence || (index === 0 && !follows(taken))) return false;
    waiting.splice(index, 0, heard);
    return true;
  }

  /** RTCP comes on the port or channel of its stream, or on the next. */
  takesControlOn({ address, channel = 0 }: Omit<Datagram, 'data'>): boolean {
    return [0, 1].includes(portOf(address) + channel - portOf(this.path.address) - (this.path.channel ?? 0));
  }

  report({ timestamp, wallClock }: SenderReport): void {
    const { run } = this;
    const ticks = Math.round(this.clock.nearest(timestamp) * TICKS_PER_SECOND);
    if (run && wallClock > 0 && Math.abs(ticks - run.latest) < MAX_CLOCK_STEP * this.rate)
      run.report = { ticks, wallClock };
  }

  /**
   * How unlikely it is to be the sound of `video`. It must come from the same host. Then one to the same host wins, and
   * then the nearest port or channel, of two the higher: that tells the two sides of a call apart even on one machine.
   */
  distanceTo({ path: video }: RtpStream): number {
    const { source = '', address = '', channel = 0 } = this.path;
    if (hostOf(source) !== hostOf(video.source ?? '')) return Infinity;
    const step = portOf(address) + channel - portOf(video.address) - (video.channel ?? 0);
    return (hostOf(address) === hostOf(video.address ?? '') ? 0 : ALL_PORTS) + (step < 0 ? 0.5 - step : step);
  }
}
