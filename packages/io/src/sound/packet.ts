/** For how many seconds sound in RTP is held before it is passed on. Sender reports come about every five. */
export const HOLD = 8;

/** Our own id for the timed text of MP4. `codecPrivate` is the content of its sample entry. */
export const TIMED_TEXT = 'S_TX3G';

/** A codec as a Matroska track names it. Those of subtitles begin with `S_`, and have no rate or channels. */
export interface MatroskaSound {
  readonly codecId: string;
  readonly rate: number;
  readonly channels: number;
  readonly bits?: number;
  readonly codecPrivate?: Uint8Array;
  /** Players do not expect it in MP4. */
  readonly notForMp4?: boolean;
  /** Each packet is compressed with zlib. */
  readonly deflated?: boolean;
}

/** A codec as a program map names it. */
export interface TransportSound {
  readonly streamType: number;
  readonly descriptors: Uint8Array;
}

/** What a player shows of a track, and how it chooses one. */
export interface TrackLabels {
  /** Three letters of ISO 639-2. */
  readonly language?: string;
  readonly name?: string;
  readonly isDefault?: boolean;
  readonly forced?: boolean;
}

/** Packets with equal keys go into one track of the output, whatever session or PID they came by. */
export interface SoundTrack {
  readonly key: string;
  readonly format: MatroskaSound | TransportSound;
  readonly labels?: TrackLabels;
  /** Tracks are listed by this number. */
  readonly place?: number;
}

/** Some coded sound. Times are in seconds. */
export interface SoundPacket {
  readonly track: SoundTrack;
  /** On the clock of the video's units. */
  readonly time: number;
  /** Undefined for a codec whose frames we do not read. */
  readonly duration?: number;
  /** Packets of its stream are missing just before it. */
  readonly afterLoss: boolean;
  readonly data: Uint8Array;
}

/** Takes the packets of sound. */
export interface SoundSink {
  /**
   * It also takes subtitles, the tracks of MP4 and Matroska, and what is left of damaged PES packets, whether or not
   * FFmpeg could read them from a file.
   */
  readonly wantsEveryTrack?: boolean;
  packet(packet: SoundPacket): void;
  /** Is told when the recording was made, if the container says and it wants every track. */
  dated?(date: Date): void;
}

/** Takes the sound of an input as it is read. */
export interface SoundListener extends SoundSink {
  /** It can open the input by name, and so needs only sound that FFmpeg would not find there. */
  readonly hasFile: boolean;
  /** In place of packets: the next bytes of a container whose sound only FFmpeg reads. */
  bytes(chunk: Uint8Array): void;
}
