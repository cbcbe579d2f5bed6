/** For how many seconds sound in RTP is held before it is passed on. Sender reports come about every five. */
export const HOLD = 8;

/** A codec as a Matroska track names it. */
export interface MatroskaSound {
  readonly codecId: string;
  readonly rate: number;
  readonly channels: number;
  readonly bits?: number;
  readonly codecPrivate?: Uint8Array;
  /** Players do not expect it in MP4. */
  readonly notForMp4?: boolean;
}

/** A codec as a program map names it. */
export interface TransportSound {
  readonly streamType: number;
  readonly descriptors: Uint8Array;
}

/** Packets with equal keys go into one track of the output, whatever session or PID they came by. */
export interface SoundTrack {
  readonly key: string;
  readonly format: MatroskaSound | TransportSound;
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

/** Takes the sound of RTP or a transport stream. */
export interface SoundSink {
  packet(packet: SoundPacket): void;
}

/** Takes the sound of an input as it is read. */
export interface SoundListener extends SoundSink {
  /** It can open the input by name, and so needs only sound that FFmpeg would not find there. */
  readonly hasFile: boolean;
  /** In place of packets: the next bytes of a container whose sound only FFmpeg reads. */
  bytes(chunk: Uint8Array): void;
}
