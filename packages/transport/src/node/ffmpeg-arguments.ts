import type { VideoFormat } from '@framemend/bitstream-model';
import { TICKS_PER_SECOND } from '../clock.js';
import { DEFAULT_FRAME_RATE } from '../raw-writer.js';
import { inputArguments, type Abilities, type Probe } from './ffmpeg-probe.js';

export type Muxer = 'mp4' | 'matroska';

export type SoundCoding = 'copy' | 'convert' | 'none';

/** The sound of an input file. */
export interface Sound extends Probe {
  readonly path: string;
  /** The time of the first frame on that file's clock, in seconds. */
  readonly firstPts: number;
}

/** Close to transparent, and quick enough not to hold up the repair. */
const X264 = ['-c:v', 'libx264', '-crf', '16', '-preset', 'veryfast'];
const OTHER_ENCODER = ['-q:v', '2'];
/** Holes in the sound are filled with silence, which keeps it in step. */
const TO_AAC = ['-c:a', 'aac', '-af', 'aresample=async=1:min_hard_comp=0.01', '-max_error_rate', '1'];
const TURNS: Readonly<Record<number, string>> = { 90: 'transpose=cclock', 180: 'hflip,vflip', 270: 'transpose=clock' };
const FIELD_ORDERS = { progressive: 'prog', 'top-first': 'tff', 'bottom-first': 'bff' } as const;
/** A transport stream's clock wraps after this many seconds, and FFmpeg may count from another turn of it than we do. */
const CLOCK_PERIOD = 2 ** 33 / TICKS_PER_SECOND;
/** With an offset of exactly zero, FFmpeg would move the start of the sound to zero. */
const LEAST_OFFSET = 1e-6;
/** The highest colour code points that every FFmpeg knows; 0 and 3 are reserved. */
const LAST_CODE = { primaries: 12, transfer: 18, matrix: 14 } as const;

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

/** Copies the video of input 0, and adds all the sound, shifted so that `firstPts` meets the first frame. */
export function soundArguments({ path, start, sounds, firstPts }: Sound, coding: SoundCoding): string[] {
  const video = ['-map', '0:v', '-c:v', 'copy'];
  if (coding === 'none') return video;
  const lead = start - firstPts;
  const offset = lead - CLOCK_PERIOD * Math.round(lead / CLOCK_PERIOD);
  return [
    ...['-itsoffset', (Math.abs(offset) < LEAST_OFFSET ? LEAST_OFFSET : offset).toFixed(6)],
    ...inputArguments(path),
    ...video,
    ...sounds.flatMap((index) => ['-map', `1:${index}`]),
    ...(coding === 'copy' ? ['-c:a', 'copy'] : TO_AAC),
    ...['-max_muxing_queue_size', '65536'],
  ];
}
