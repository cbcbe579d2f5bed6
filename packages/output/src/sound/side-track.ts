import { subtitlesIn, type MatroskaSound, type SoundSink, type TrackLabels, type TransportSound } from '@framemend/io';
import type { Packet } from '../spool.js';

export interface SidePacket extends Packet {
  /** For a codec whose every frame states its format. */
  readonly codec?: MatroskaSound;
}

/** Sound or subtitles. It has a `codec` or a `stream`, or neither if it cannot be read. */
export interface SideTrack {
  /** The codec, as the user knows it. */
  readonly name: string;
  readonly labels: TrackLabels;
  /** Its packets are frames of this codec, as Matroska holds them. */
  readonly codec?: MatroskaSound;
  /** Its packets are still the payloads of PES packets. */
  readonly stream?: TransportSound;
  /** Each call begins anew. */
  packets(): AsyncGenerator<SidePacket>;
}

export const isSubtitles = ({ codec, stream }: Pick<SideTrack, 'codec' | 'stream'>): boolean =>
  stream ? subtitlesIn(stream.streamType, stream.descriptors) !== undefined : codec?.codecId.startsWith('S_') === true;

/** A program that knows more codecs and containers than we do. What it gives a sink is on the output's clock. */
export interface SoundTool<Store> {
  readonly isThere: boolean;
  /** Gives the tracks of the input, or of a `copy` of it. `firstPts` is the input's time at the output's zero. */
  extract(
    copy: Store | undefined,
    firstPts: number | undefined,
    sink: SoundSink,
  ): Promise<'copied' | 'converted' | 'unreadable'>;
  /** Gives a track as AAC, or nothing if it fails. */
  convert(track: SideTrack, sink: SoundSink): Promise<void>;
}
