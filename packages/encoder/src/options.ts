import { InputError, type Ratio } from '@framemend/bitstream-model';
import { levelOf } from './levels.js';

/** The slice group maps of flexible macroblock ordering, in the order of slice_group_map_type. */
export const SLICE_GROUP_MAPS = [
  'interleaved',
  'dispersed',
  'foreground',
  'box-out',
  'raster',
  'wipe',
  'explicit',
] as const;
export type SliceGroupMap = (typeof SLICE_GROUP_MAPS)[number];

/** As many as the Baseline profile allows. */
export const MAX_SLICE_GROUPS = 8;

/** How to encode. */
export interface EncoderOptions {
  /** The quantisation parameter of every macroblock, from 0 to 51. Default 28. */
  readonly qp?: number;
  /** Pictures from one IDR picture to the next; 1 is all-intra. Default 16. */
  readonly gop?: number;
  /** The most macroblocks in a slice; 0 sets no limit. Default: as many as a row has. */
  readonly sliceMbs?: number;
  /** The slice group map. Default: no slice groups. */
  readonly fmo?: SliceGroupMap;
  /** How many slice groups `fmo` makes, up to 8; `box-out`, `raster` and `wipe` have two. Default 2. */
  readonly sliceGroups?: number;
}

/** What is to be encoded. */
export interface SourceFormat {
  /** In luma samples; both even. */
  readonly width: number;
  readonly height: number;
  /** 2 for stereo. Default 1. */
  readonly views?: number;
  /** These are passed on to players, if given. */
  readonly frameRate?: Ratio;
  readonly sampleAspect?: Ratio;
  readonly fullRange?: boolean;
}

/** Format and options, checked and with their defaults. */
export interface Settings extends SourceFormat {
  readonly views: number;
  readonly mbWidth: number;
  readonly mbHeight: number;
  /** level_idc. */
  readonly level: number;
  readonly qp: number;
  readonly gop: number;
  readonly sliceMbs: number;
  readonly fmo?: SliceGroupMap;
  readonly sliceGroups: number;
}

const TWO_GROUP_MAPS: readonly SliceGroupMap[] = ['box-out', 'raster', 'wipe'];

function requireInteger(name: string, value: number, min: number, max = Infinity): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${value}`);
}

function checkSliceGroups({ fmo, sliceGroups }: EncoderOptions, macroblocks: number): void {
  if (fmo === undefined) {
    if (sliceGroups !== undefined) throw new InputError('a number of slice groups needs a map for them: set fmo');
    return;
  }
  if (!SLICE_GROUP_MAPS.includes(fmo))
    throw new InputError(`fmo must be one of ${SLICE_GROUP_MAPS.join(', ')}, not ${fmo}`);
  const count = sliceGroups ?? 2;
  requireInteger('the number of slice groups', count, 2, MAX_SLICE_GROUPS);
  if (count > 2 && TWO_GROUP_MAPS.includes(fmo))
    throw new InputError(`the ${fmo} map has two slice groups, not ${count}`);
  if (count > macroblocks) throw new InputError(`the picture is too small for ${count} slice groups`);
}

/** Throws an `InputError` for what cannot be encoded. */
export function settingsOf(format: SourceFormat, options: EncoderOptions): Settings {
  const { width, height, views = 1 } = format;
  if (![width, height].every((side) => side > 0 && side % 2 === 0)) {
    throw new InputError(`H.264 in 4:2:0 needs an even width and height, not ${width}x${height}`);
  }
  const [mbWidth, mbHeight] = [Math.ceil(width / 16), Math.ceil(height / 16)];
  const { qp = 28, gop = 16, sliceMbs = mbWidth, fmo, sliceGroups = 2 } = options;
  requireInteger('views', views, 1, 2);
  requireInteger('qp', qp, 0, 51);
  requireInteger('gop', gop, 1);
  requireInteger('sliceMbs', sliceMbs, 0);
  checkSliceGroups(options, mbWidth * mbHeight);
  const level = levelOf(mbWidth, mbHeight, format.frameRate);
  return {
    ...format,
    views,
    mbWidth,
    mbHeight,
    level,
    qp,
    gop,
    sliceMbs: sliceMbs || mbWidth * mbHeight,
    fmo,
    sliceGroups,
  };
}
