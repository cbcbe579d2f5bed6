// Frames of sound as the payloads of PES packets.
import {
  AAC_FRAME_SAMPLES,
  Descriptor,
  NO_BYTES,
  PRIVATE_STREAM,
  concat,
  registration,
  type MatroskaSound,
  type TransportSound,
} from '@framemend/io';
import type { Packet } from '../spool.js';
import { aacConfigOf } from './aac-config.js';
import { OPUS_EXTENSION, OPUS_PREFIX } from './from-transport.js';
import type { SideTrack } from './side-track.js';

/** H.222.0, table 2-34, and ATSC A/52, annexes A and G. */
const StreamType = { mpeg1: 0x03, mpeg2: 0x04, adts: 0x0f, ac3: 0x81, dts: 0x82, eac3: 0x87 } as const;
const LEAST_MPEG1_RATE = 32_000;
const ADTS_HEADER_BYTES = 7;

interface Wrapping extends TransportSound {
  /** What goes before a frame. */
  header?(length: number, codec: MatroskaSound): number[];
}

/** ISO/IEC 14496-3, 1.A.2. */
function adtsHeader(frameLength: number, codec: MatroskaSound): number[] {
  const { objectType, rateIndex, layout } = aacConfigOf(codec)!;
  const length = ADTS_HEADER_BYTES + frameLength;
  return [
    0xff,
    0xf1,
    ((objectType - 1) << 6) | (rateIndex << 2) | (layout >> 2),
    (layout << 6) | (length >> 11),
    length >> 3,
    (length << 5) | 0x1f,
    0xfc,
  ];
}

const opusHeader = (length: number): number[] => [
  OPUS_PREFIX >> 3,
  OPUS_PREFIX << 5,
  ...Array<number>(Math.floor(length / 0xff)).fill(0xff),
  length % 0xff,
];

function wrappingOf(codec: MatroskaSound): Wrapping | undefined {
  const { codecId, rate, channels } = codec;
  if (aacConfigOf(codec)?.samples === AAC_FRAME_SAMPLES)
    return { streamType: StreamType.adts, descriptors: NO_BYTES, header: adtsHeader };
  if (codecId.startsWith('A_MPEG/'))
    return { streamType: rate < LEAST_MPEG1_RATE ? StreamType.mpeg2 : StreamType.mpeg1, descriptors: NO_BYTES };
  if (codecId === 'A_AC3') return { streamType: StreamType.ac3, descriptors: registration('AC-3') };
  if (codecId === 'A_EAC3') return { streamType: StreamType.eac3, descriptors: registration('EAC3') };
  if (codecId === 'A_DTS') return { streamType: StreamType.dts, descriptors: NO_BYTES };
  if (codecId !== 'A_OPUS' || channels > 2) return undefined;
  const descriptors = Uint8Array.of(...registration('Opus'), Descriptor.extension, 2, OPUS_EXTENSION, channels);
  return { streamType: PRIVATE_STREAM, descriptors, header: opusHeader };
}

async function* wrapped(track: SideTrack, { header }: Wrapping): AsyncGenerator<Packet> {
  for await (const packet of track.packets()) {
    const { data, codec = track.codec! } = packet;
    yield header ? { ...packet, data: concat([Uint8Array.from(header(data.length, codec)), data]) } : packet;
  }
}

/** Undefined for a track that a transport stream cannot hold. */
export function forTransport(
  track: SideTrack,
): { format: TransportSound; packets: AsyncGenerator<Packet> } | undefined {
  if (track.stream) return { format: track.stream, packets: track.packets() };
  const wrapping = track.codec && wrappingOf(track.codec);
  if (!wrapping) return undefined;
  const { language = 'und' } = track.labels;
  const spoken = language === 'und' ? [] : [Descriptor.language, 4, ...new TextEncoder().encode(language), 0];
  const format = { streamType: wrapping.streamType, descriptors: Uint8Array.of(...wrapping.descriptors, ...spoken) };
  return { format, packets: wrapped(track, wrapping) };
}
