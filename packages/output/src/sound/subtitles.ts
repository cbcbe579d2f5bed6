// Subtitles of text, between MP4's timed text (3GPP TS 26.245) and Matroska's SRT, ASS and WebVTT.
import { TIMED_TEXT, concat, uint16, type MatroskaSound } from '@framemend/io';
import type { Packet } from '../spool.js';
import type { SideTrack } from './side-track.js';

const SRT: MatroskaSound = { codecId: 'S_TEXT/UTF8', rate: 0, channels: 0 };
const ASS = /^S_(TEXT\/)?(ASS|SSA)$/;
/** The fields of an event in Matroska before its text. */
const ASS_FIELDS = 8;
/** In seconds, for a cue that does not say. */
const USUAL_DURATION = 3;
const MAX_TEXT_BYTES = 0xffff;
const BYTE_ORDER_MARK = 0xfeff;
/** The content of a `tx3g` (5.16): centred at the bottom, in white of size 18 on nothing, and one font. */
// prettier-ignore
const PLAIN_ENTRY = Uint8Array.of(
  0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0xff, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  0, 0, 0, 0, 0, 1, 0, 18, 0xff, 0xff, 0xff, 0xff,
  0, 0, 0, 23, ...new TextEncoder().encode('ftab\0\x01\0\x01\x0aSans-Serif'),
);

export const isText = ({ codec }: SideTrack): boolean =>
  codec !== undefined &&
  (codec.codecId === TIMED_TEXT || ASS.test(codec.codecId) || /^S_(TEXT\/(UTF8|ASCII)|.*WEBVTT)/.test(codec.codecId));

/** The words of a cue, without their styles. */
function plainText(codecId: string, data: Uint8Array): string {
  if (codecId === TIMED_TEXT) {
    const text = data.subarray(2, 2 + uint16(data, 0));
    return new TextDecoder(uint16(text, 0) === BYTE_ORDER_MARK ? 'utf-16be' : 'utf-8').decode(text);
  }
  const text = new TextDecoder().decode(data);
  if (ASS.test(codecId))
    return text
      .split(',')
      .slice(ASS_FIELDS)
      .join(',')
      .replace(/\{[^{}]*\}/g, '')
      .replace(/\\n/gi, '\n')
      .replaceAll('\\h', ' ');
  // WebM's form of WebVTT begins with a line for the cue's id, and one for its settings.
  const body = codecId.startsWith('S_D_WEBVTT') ? text.split('\n').slice(2).join('\n') : text;
  return body.replace(/<\/?(?:[biucv]|font|ruby|rt|lang)\b[^<>]*>|\{\\[^{}]*\}/gi, '');
}

const keepsItsForm = (codecId: string): boolean => codecId === SRT.codecId || ASS.test(codecId);

export const matroskaTextCodec = ({ codec }: SideTrack): MatroskaSound => (keepsItsForm(codec!.codecId) ? codec! : SRT);

export async function* matroskaCues(track: SideTrack): AsyncGenerator<Packet> {
  const { codecId } = track.codec!;
  for await (const { duration = USUAL_DURATION, ...cue } of track.packets()) {
    const data = keepsItsForm(codecId) ? cue.data : new TextEncoder().encode(plainText(codecId, cue.data));
    if (data.length > 0) yield { ...cue, duration, data };
  }
}

export const timedTextEntry = ({ codec }: SideTrack): Uint8Array =>
  codec!.codecId === TIMED_TEXT && codec!.codecPrivate?.length ? codec!.codecPrivate : PLAIN_ENTRY;

/** Samples follow each other without gaps: an empty one ends a cue, and cues that overlap share one. */
export async function* timedTextSamples(track: SideTrack): AsyncGenerator<Packet> {
  const { codecId } = track.codec!;
  let showing: { readonly data: Uint8Array; readonly end: number }[] = [];
  /** In milliseconds. */
  let now = 0;
  function* until(time: number): Generator<Packet> {
    while (now < time) {
      showing = showing.filter(({ end }) => end > now);
      const next = showing.reduce((first, { end }) => Math.min(first, end), time);
      const text = new TextEncoder()
        .encode(showing.map(({ data }) => plainText(codecId, data).trim()).join('\n'))
        .subarray(0, MAX_TEXT_BYTES);
      const isAsItCame = codecId === TIMED_TEXT && showing.length === 1;
      const data = isAsItCame ? showing[0].data : concat([Uint8Array.of(text.length >> 8, text.length), text]);
      yield { data, time: now / 1000, duration: (next - now) / 1000, afterLoss: false };
      now = next;
    }
  }
  for await (const { data, time, duration = USUAL_DURATION } of track.packets()) {
    if (plainText(codecId, data) === '') continue;
    yield* until(Math.round(1000 * time));
    showing.push({ data, end: Math.round(1000 * (time + duration)) });
  }
  // FFmpeg shows the last sample until the file ends, so that one is empty.
  yield* until(showing.reduce((last, { end }) => Math.max(last, end), now) + 1);
}
