import type { VideoFormat } from '@framemend/bitstream-model';
import { TICKS_PER_SECOND } from '../clock.js';
import { DEFAULT_FRAME_RATE } from '../raw-writer.js';
import { inputArguments, type Abilities, type Probe } from './ffmpeg-probe.js';

export type Muxer = 'mp4' | 'matroska';

/** The sound codecs that each file format takes as they are. Others become AAC. */
const COPYABLE: Readonly<Record<Muxer, RegExp>> = {
  mp4: /^(aac|mp[23]|e?ac3|alac|opus|dts)$/,
  matroska: /^(aac|mp[123]|e?ac3|alac|opus|dts|flac|vorbis|truehd|pcm_[suf]\d+(le|be)?)$/,
};
/** Close to transparent, and quick enough not to hold up the repair. */
const X264 = ['-c:v', 'libx264', '-crf', '16', '-preset', 'veryfast'];
const OTHER_ENCODER = ['-q:v', '2'];
const TURNS: Readonly<Record<number, string>> = { 90: 'transpose=cclock', 180: 'hflip,vflip', 270: 'transpose=clock' };
const FIELD_ORDERS = { progressive: 'prog', 'top-first': 'tff', 'bottom-first': 'bff' } as const;
/** A transport stream's clock wraps after this many seconds, and FFmpeg may count from another turn of it than we do. */
const CLOCK_PERIOD = 2 ** 33 / TICKS_PER_SECOND;
/** With an offset of exactly zero, FFmpeg would move the start of the sound to zero. */
const LEAST_OFFSET = 1e-6;
/** The highest colour code points that every FFmpeg knows; 0 and 3 are reserved. */
const LAST_CODE = { primaries: 12, transfer: 18, matrix: 14 } as const;

export const canCopy = (codec: string, muxer: Muxer): boolean => COPYABLE[muxer].test(codec);

function colourArguments({ colour, fullRange }: VideoFormat): string[] {
  const flags = { primaries: '-color_primaries', transfer: '-color_trc', matrix: '-colorspace' } as const;
  const known = (['primaries', 'transfer', 'matrix'] as const).flatMap((name) => {
    const code = colour?.[name] ?? 0;
    return code > 0 && code !== 3 && code <= LAST_CODE[name] ? [flags[name], String(code)] : [];
  });
  return [...known, '-color_range', fullRange ? 'pc' : 'tv'];
}

/** Encodes input 0, turned by `rotation` degrees, and keeps its timestamps. */
export function videoArguments(format: VideoFormat, rotation: number, ffmpeg: Abilities): string[] {
  const { sampleAspect, fieldOrder, fullRange, frameRate = DEFAULT_FRAME_RATE } = format;
  const filters = [
    `setparams=field_mode=${FIELD_ORDERS[fieldOrder]}:range=${fullRange ? 'pc' : 'tv'}`,
    sampleAspect && `setsar=${sampleAspect.numerator}/${sampleAspect.denominator}:max=65535`,
    (format.width | format.height) & 1 && 'pad=ceil(iw/2)*2:ceil(ih/2)*2',
    TURNS[(rotation + 360) % 360],
  ];
  const rate = `${frameRate.numerator}/${frameRate.denominator}`;
  return [
    ...['-map', '0:v', '-vf', filters.filter(Boolean).join(',')],
    ...[ffmpeg.syncFlag, 'passthrough', '-enc_time_base:v', `1/${ffmpeg.hasX264 ? TICKS_PER_SECOND : 60_000}`],
    ...(ffmpeg.hasX264 ? [...X264, '-x264-params', `fps=${rate}`] : OTHER_ENCODER),
    ...(fieldOrder === 'progressive' ? [] : ['-flags:v', '+ilme+ildct']),
    ...colourArguments(format),
  ];
}

/** Opens `path` as input 1, shifted so that its time `firstPts` meets the first frame, and takes all its sound. */
export function soundArguments(path: string, { start, sounds }: Probe, firstPts: number, muxer: Muxer): string[] {
  if (sounds.length === 0) return [];
  const lead = start - firstPts;
  const offset = lead - CLOCK_PERIOD * Math.round(lead / CLOCK_PERIOD);
  return [
    ...['-itsoffset', (Math.abs(offset) < LEAST_OFFSET ? LEAST_OFFSET : offset).toFixed(6), ...inputArguments(path)],
    ...sounds.flatMap(({ index, codec }, n) => [
      '-map',
      `1:${index}`,
      `-c:a:${n}`,
      canCopy(codec, muxer) ? 'copy' : 'aac',
    ]),
  ];
}
