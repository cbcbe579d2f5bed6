import {
  BLU_RAY,
  BluRayType,
  Descriptor,
  NO_BYTES,
  PRIVATE_STREAM,
  adtsHeader,
  ascii,
  concat,
  describesSound,
  descriptorOf,
  registration,
  subtitlesIn,
  type Clock,
  type SoundSink,
  type SoundTrack,
} from '@framemend/io';
import { Continuity } from '../ts/continuity.js';
import type { TsPacket } from '../ts/packet.js';
import { parsePesHeader } from '../ts/pes.js';
import type { ElementaryStream, Program } from '../ts/tables.js';
import { STATIC_SOUND, depacketiserOf } from './rtp-formats.js';

const ADTS_STREAM = 0x0f;
/** MPEG audio, AAC, AC-3 and E-AC-3 (H.222.0, table 2-34; ATSC A/52). */
const SOUND_STREAMS = [0x03, 0x04, ADTS_STREAM, 0x11, 0x81, 0x87];
/** Cameras that follow GB/T 28181 send G.711 with these stream types, which FFmpeg does not know. */
const G711_STREAMS: Readonly<Record<number, number>> = { 0x90: 8, 0x91: 0 };
const G711_RATE = 8000;
/** PCM, DTS, TrueHD and E-AC-3 as Blu-ray and AVCHD number them, and their subtitles. */
const BLU_RAY_STREAMS = [BluRayType.pcm, 0x82, 0x83, 0x84, 0x85, 0x86, 0xa1, 0xa2, BluRayType.graphics];
/** Streams that may be sound, which only their content shows. */
const DOUBTFUL_STREAMS = [PRIVATE_STREAM, 0x82, 0x8a];
/** A PES packet of sound states its length, in 16 bits. */
const MAX_PES_PACKETS = 512;

function isSound({ type, descriptors = NO_BYTES }: ElementaryStream): boolean {
  return type === PRIVATE_STREAM ? describesSound(descriptors) : SOUND_STREAMS.includes(type) || type in G711_STREAMS;
}

function trackOf({ type, descriptors = NO_BYTES }: ElementaryStream, key: string, place: number): SoundTrack {
  const isG711 = type in G711_STREAMS && !subtitlesIn(type, descriptors);
  const g711 = isG711 ? depacketiserOf(STATIC_SOUND[G711_STREAMS[type]]) : undefined;
  const spoken = [Descriptor.language, Descriptor.subtitling, Descriptor.teletext]
    .map((tag) => descriptorOf(descriptors, tag))
    .find(Boolean);
  const format = g711?.track.format ?? { streamType: type, descriptors: descriptors.slice() };
  return { key, place, format, labels: { language: spoken && ascii(spoken, 0, 3) } };
}

/** Joins the packets of one PID into PES packets. Of one with a hole, at most what came before that is passed on. */
class SoundPid {
  private readonly continuity = new Continuity();
  private parts: Uint8Array[] | undefined;
  private afterLoss = false;
  /** The time of the last PES packet, or of its end if its frames tell that. */
  private time: number | undefined;

  constructor(
    private readonly type: number,
    readonly track: SoundTrack,
    private readonly clock: Clock,
    private readonly sink: SoundSink,
  ) {}

  push(packet: TsPacket): void {
    if (!packet.payload || packet.scrambled) return;
    const gap = this.continuity.check(packet);
    if (gap === 'duplicate') return;
    const isCut = gap > 0 || packet.suspect || (this.parts?.length ?? 0) > MAX_PES_PACKETS;
    if (isCut || packet.unitStart) this.flush(isCut);
    this.afterLoss ||= isCut;
    if (packet.unitStart && !packet.suspect) this.parts = [];
    this.parts?.push(packet.payload);
  }

  flush(isCut: boolean): void {
    const bytes = concat(this.parts ?? [NO_BYTES]);
    const header = parsePesHeader(bytes);
    this.parts = undefined;
    if (typeof header === 'string') return;
    const data = bytes.subarray(header.length).subarray(0, header.payloadLength);
    const isWhole = header.payloadLength === undefined ? !isCut : data.length === header.payloadLength;
    if (header.pts !== undefined) this.time = this.clock.nearest(header.pts);
    else if (this.afterLoss) this.time = undefined;
    const { format } = this.track;
    if ('codecId' in format) {
      // On Blu-ray discs these types are subtitles, whose stream_id is not that of sound.
      if (bytes[3] >> 5 === 0b110) this.deliver(data, data.length / G711_RATE);
    } else if (this.sink.wantsEveryTrack) {
      if (isWhole || !subtitlesIn(format.streamType, format.descriptors)) this.deliver(data, undefined);
    } else if (!this.deliverAdts(data, isWhole) && isWhole) {
      this.deliver(data, undefined);
    }
    this.afterLoss ||= !isWhole;
  }

  /** Says whether `data` could be taken frame by frame, which it cannot where frames straddle PES packets. */
  private deliverAdts(data: Uint8Array, isWhole: boolean): boolean {
    if (this.type !== ADTS_STREAM) return false;
    const frames = [];
    for (let header; (header = adtsHeader(data)) && header.length <= data.length; data = data.subarray(header.length))
      frames.push({ data: data.subarray(0, header.length), duration: header.duration });
    if (isWhole && data.length > 0) return false;
    for (const frame of frames) this.deliver(frame.data, frame.duration);
    return true;
  }

  private deliver(data: Uint8Array, duration: number | undefined): void {
    const { track, time, afterLoss } = this;
    if (time === undefined || data.length === 0) return;
    this.sink.packet({ track, time, duration, afterLoss, data });
    this.time = time + (duration ?? 0);
    this.afterLoss = false;
  }
}

/** Takes the sound of one program out of a transport stream, and its subtitles if they are wanted. */
export class TsSound {
  private pids = new Map<number, SoundPid>();

  /** `clock` is the video's. */
  constructor(
    private readonly clock: Clock,
    private readonly sink: SoundSink,
    private readonly isBluRay: boolean,
  ) {}

  /** Sound that moves to another PID stays one track if it keeps its codec and its place among the others. */
  follow({ streams = [] }: Program): void {
    const before = this.pids;
    const places = new Map<string, number>();
    this.pids = new Map(
      this.wanted(streams).map((stream, index) => {
        const { pid, type, descriptors = NO_BYTES } = stream;
        const kind = subtitlesIn(type, descriptors) ?? (isSound(stream) ? 'sound' : 'other');
        places.set(kind, (places.get(kind) ?? 0) + 1);
        const [key, known] = [`${kind} ${places.get(kind)} ${type}`, before.get(pid)];
        return [
          pid,
          known?.track.key === key ? known : new SoundPid(type, trackOf(stream, key, index), this.clock, this.sink),
        ];
      }),
    );
    for (const [pid, reader] of before) if (this.pids.get(pid) !== reader) reader.flush(true);
  }

  push(packet: TsPacket): void {
    this.pids.get(packet.pid)?.push(packet);
  }

  end(): void {
    for (const reader of this.pids.values()) reader.flush(true);
  }

  private wanted(streams: readonly ElementaryStream[]): ElementaryStream[] {
    if (!this.sink.wantsEveryTrack) return streams.filter(isSound);
    return streams.flatMap((stream) => {
      const { type, descriptors = NO_BYTES } = stream;
      if (this.isBluRay && BLU_RAY_STREAMS.includes(type))
        return { ...stream, descriptors: concat([registration(BLU_RAY), descriptors]) };
      return isSound(stream) || DOUBTFUL_STREAMS.includes(type) ? stream : [];
    });
  }
}
