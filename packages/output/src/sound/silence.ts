// Many players count samples and ignore gaps in timestamps, so gaps are filled with frames that hold silence.
import type { MatroskaSound } from '@framemend/io';
import { aacConfigOf } from './aac-config.js';
import { mpegAudio } from './frame-headers.js';
import { plainSamplesOf } from './pcm.js';
import type { SidePacket } from './side-track.js';

/** A frame of silence, and its duration in seconds. */
type Silence = readonly [data: Uint8Array, duration: number];

/** The elements of each channelConfiguration: single channels, pairs and low frequencies (ISO/IEC 14496-3, table 1.19). */
const AAC_LAYOUTS = ['', 'S', 'P', 'SP', 'SPS', 'SPP', 'SPPL', 'SPPPL'];
/** id_syn_ele (table 4.85). */
const AAC_ELEMENTS: Readonly<Record<string, string>> = { S: '000', P: '001', L: '011' };
const AAC_END = '111';
/** An individual_channel_stream (table 4.50): a gain, and then a long window without bands or tools. */
const AAC_SILENT_CHANNEL = '10100000' + '0'.repeat(14);
/** 20 ms of CELT with its silence flag set (RFC 6716, 4.3). */
const OPUS_SILENCE: Silence = [Uint8Array.of(0xf8, 0xff, 0xfe), 0.02];
/** In seconds: the longest packet of plain silence, and a gap that is only an error of arithmetic. */
const [PLAIN_SILENCE, ROUNDING] = [0.1, 1e-6];

/** A gap of more seconds than this may be a damaged time, and stays open. */
const MAX_SILENCE = 3600;

function silentAac(layout: number): Uint8Array {
  const elements = [...AAC_LAYOUTS[layout]].map((kind, index, all) => {
    const tag = all.slice(0, index).filter((other) => other === kind).length;
    // A pair says first that its channels share no window.
    return (
      AAC_ELEMENTS[kind] +
      tag.toString(2).padStart(4, '0') +
      (kind === 'P' ? `0${AAC_SILENT_CHANNEL.repeat(2)}` : AAC_SILENT_CHANNEL)
    );
  });
  return Uint8Array.from((elements.join('') + AAC_END).match(/.{1,8}/g)!, (bits) => parseInt(bits.padEnd(8, '0'), 2));
}

/** The header of another frame, without its checksum, and then no bits for any band. */
function silentMpeg(like: Uint8Array): Uint8Array {
  const frame = new Uint8Array(mpegAudio(like)!.length);
  frame.set([like[0], like[1] | 1, like[2], like[3]]);
  return frame;
}

/** For a gap of `seconds` after the frame `before`. */
function silenceOf(codec: MatroskaSound, before: SidePacket, seconds: number): Silence {
  const [plain, aac] = [plainSamplesOf(codec), aacConfigOf(codec)];
  if (aac) return [silentAac(aac.layout), before.duration!];
  if (!plain) return codec.codecId === 'A_OPUS' ? OPUS_SILENCE : [silentMpeg(before.data), before.duration!];
  const instants = Math.max(1, Math.round(Math.min(seconds, PLAIN_SILENCE) * codec.rate));
  return [new Uint8Array(instants * plain.bytes * codec.channels).fill(plain.silence), instants / codec.rate];
}

export const knowsSilence = (codec: MatroskaSound): boolean =>
  Boolean(plainSamplesOf(codec) ?? aacConfigOf(codec)) ||
  codec.codecId.startsWith('A_MPEG/') ||
  (codec.codecId === 'A_OPUS' && codec.channels <= 2);

/** Every frame then follows the one before, and is within half a frame of its time. */
export async function* withSilence(
  packets: AsyncIterable<SidePacket>,
  trackCodec: MatroskaSound,
): AsyncGenerator<SidePacket> {
  let before: SidePacket | undefined;
  let time = -Infinity;
  for await (const packet of packets) {
    if (packet.time - time > MAX_SILENCE) time = packet.time;
    while (before && packet.time - time > ROUNDING) {
      const [data, duration] = silenceOf(before.codec ?? trackCodec, before, packet.time - time);
      if (packet.time - time < duration / 2) break;
      yield { ...before, data, time, duration };
      time += duration;
    }
    yield { ...packet, time };
    [before, time] = [packet, time + packet.duration!];
  }
}
