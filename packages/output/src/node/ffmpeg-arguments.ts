import type { VideoFormat } from '@framemend/bitstream-model';
import { DEFAULT_FRAME_RATE, TICKS_PER_SECOND } from '@framemend/io';
import type { FfmpegAbilities } from './ffmpeg-installed.js';
import { inputArguments, type Probe } from './ffmpeg-probe.js';
import type { SoundFile } from './sound-file.js';

export type Muxer = 'mp4' | 'matroska';

export type SoundCoding = 'copy' | 'convert' | 'none';

/** The sound of an input file. */
export interface Sound extends Probe {
  readonly path: string;
  readonly program?: number;
  /** FFmpeg's options for reading it. */
  readonly flags: readonly string[];
  /** The time of the first frame on that file's clock, in seconds. */
  readonly firstPts: number;
}

/** Close to transparent, and quick enough not to hold up the repair. */
const X264 = ['-c:v', 'libx264', '-crf', '16', '-preset', 'veryfast'];
const OTHER_ENCODER = ['-q:v', '2'];
/** Holes in the sound are filled with silence, which keeps it in step. */
const TO_AAC = ['-c:a', 'aac', '-af', 'aresample=async=1:min_hard_comp=0.01', '-max_error_rate', '1'];
export const COPY_VIDEO = ['-map', '0:v', '-c:v', 'copy'];
const TEXT_SUBTITLES = ['subrip', 'ass', 'ssa', 'webvtt', 'mov_text', 'text'];
const MATROSKA_SUBTITLES = ['subrip', 'ass', 'webvtt', 'dvd_subtitle', 'dvb_subtitle', 'hdmv_pgs_subtitle'];
const TURNS = { 0: '', 90: 'transpose=clock', 180: 'hflip,vflip', 270: 'transpose=cclock' } as const;
const FIELD_ORDERS = { progressive: 'prog', 'top-first': 'tff', 'bottom-first': 'bff' } as const;
/** A transport stream's clock wraps after this many seconds, and FFmpeg may count from another turn of it than we do. */
const CLOCK_PERIOD = 2 ** 33 / TICKS_PER_SECOND;
/** With an offset of exactly zero, FFmpeg would move the start of the sound to zero. */
const LEAST_OFFSET = 1e-6;
/** FFmpeg's name for each part of a colour description, and the highest code point that every FFmpeg knows. */
const COLOUR_OPTIONS = [
  ['primaries', 'color_primaries', 12],
  ['transfer', 'color_trc', 18],
  ['matrix', 'colorspace', 14],
] as const;
/** 0 and 3 are reserved, or no use for 4:2:0; 2 is "unspecified". */
const UNUSABLE_CODES = [0, 2, 3];

function colourOptions({ colour }: VideoFormat): (readonly [name: string, code: number])[] {
  return COLOUR_OPTIONS.flatMap(([part, name, last]) => {
    const code = colour?.[part] ?? 0;
    return code <= last && !UNUSABLE_CODES.includes(code) ? [[name, code] as const] : [];
  });
}

/** Upside down, the other field comes first. On its side, a frame has no fields. */
function fieldOrderShown({ fieldOrder, orientation }: VideoFormat): VideoFormat['fieldOrder'] {
  if (fieldOrder === 'progressive' || !orientation?.rotation) return fieldOrder;
  if (orientation.rotation !== 180) return 'progressive';
  return fieldOrder === 'top-first' ? 'bottom-first' : 'top-first';
}

/** Encodes input 0 as `format` says that it is shown, and keeps its timestamps. */
export function videoArguments(format: VideoFormat, ffmpeg: FfmpegAbilities): string[] {
  const { sampleAspect, orientation, frameRate = DEFAULT_FRAME_RATE } = format;
  const [fieldOrder, colours, range] = [fieldOrderShown(format), colourOptions(format), format.fullRange ? 'pc' : 'tv'];
  // From version 7 on, FFmpeg converts frames to the encoder's colours unless they are marked with the same.
  const marks = [['field_mode', FIELD_ORDERS[fieldOrder]], ['range', range], ...colours];
  const filters = [
    `setparams=${marks.map((mark) => mark.join('=')).join(':')}`,
    sampleAspect && `setsar=${sampleAspect.numerator}/${sampleAspect.denominator}:max=65535`,
    (format.width | format.height) & 1 && 'pad=ceil(iw/2)*2:ceil(ih/2)*2',
    orientation?.mirrored && 'hflip',
    TURNS[orientation?.rotation ?? 0],
  ];
  const rate = `${frameRate.numerator}/${frameRate.denominator}`;
  return [
    ...['-map', '0:v', '-vf', filters.filter(Boolean).join(',')],
    ...[ffmpeg.syncFlag, 'passthrough', '-enc_time_base:v', `1/${ffmpeg.hasX264 ? TICKS_PER_SECOND : 60_000}`],
    ...(ffmpeg.hasX264 ? [...X264, '-x264-params', `fps=${rate}`] : OTHER_ENCODER),
    ...(fieldOrder === 'progressive' ? [] : ['-flags:v', '+ilme+ildct']),
    ...colours.flatMap(([name, code]) => [`-${name}`, String(code)]),
    ...['-color_range', range],
  ];
}

/** Takes the sound streams that `maps` names. */
export function soundMaps(maps: readonly string[], coding: SoundCoding): string[] {
  return [
    ...maps.flatMap((map) => ['-map', map]),
    ...(coding === 'copy' ? ['-c:a', 'copy'] : TO_AAC),
    ...['-max_muxing_queue_size', '65536'],
  ];
}

/** Opens a track that is already on the output's clock. `-copyts` keeps it there. */
export const trackInput = ({ path, demuxer }: SoundFile): string[] => inputArguments(path, ['-f', demuxer]);

/** Opens the file of the sound, shifted so that `firstPts` is zero. */
export function soundInput({ path, flags, start, firstPts }: Sound): string[] {
  const lead = start - firstPts;
  const offset = lead - CLOCK_PERIOD * Math.round(lead / CLOCK_PERIOD);
  return [
    '-itsoffset',
    (Math.abs(offset) < LEAST_OFFSET ? LEAST_OFFSET : offset).toFixed(6),
    ...inputArguments(path, flags),
  ];
}

/** The encoder with which subtitles go into a container; undefined if there is none. */
export function subtitleCoding(codec: string, muxer: Muxer): string | undefined {
  if (muxer === 'mp4') return codec === 'mov_text' ? 'copy' : TEXT_SUBTITLES.includes(codec) ? 'mov_text' : undefined;
  return MATROSKA_SUBTITLES.includes(codec) ? 'copy' : TEXT_SUBTITLES.includes(codec) ? 'srt' : undefined;
}

/** Takes those subtitles of an input that fit the container. */
export function subtitleMaps(input: number, { subtitles }: Probe, muxer: Muxer): string[] {
  return subtitles
    .filter(({ codec }) => subtitleCoding(codec, muxer))
    .flatMap(({ index, codec }, place) => [
      '-map',
      `${input}:${index}`,
      `-c:s:${place}`,
      subtitleCoding(codec, muxer)!,
    ]);
}

export const dateArguments = (date: Date | undefined): string[] =>
  date ? ['-metadata', `creation_time=${date.toISOString()}`] : [];
