// The clean files that the oracle makes. A case takes one row of each table, and its number fixes which.
import { Random } from '../train/random.js';

export interface Container {
  readonly ending: string;
  /** FFmpeg's output options, one set of which is used. */
  readonly variants: readonly (readonly string[])[];
  /** It has timestamps, and can hold sound. */
  readonly timed: boolean;
}

const fragments = (flags: string, ...more: string[]): string[] => ['-movflags', flags, ...more];

export const CONTAINERS: Readonly<Record<string, Container>> = {
  mp4: {
    ending: 'mp4',
    timed: true,
    variants: [
      [],
      ['-movflags', 'faststart'],
      ['-movflags', 'negative_cts_offsets'],
      ['-use_editlist', '0'],
      ['-video_track_timescale', '90000'],
    ],
  },
  mov: {
    ending: 'mov',
    timed: true,
    variants: [[], ['-movflags', 'faststart+write_colr'], ['-video_track_timescale', '6000']],
  },
  fragmented: {
    ending: 'mp4',
    timed: true,
    variants: [
      fragments('frag_keyframe'),
      fragments('frag_keyframe+empty_moov'),
      fragments('frag_keyframe+empty_moov+default_base_moof+separate_moof'),
      fragments('frag_every_frame+empty_moov+omit_tfhd_offset'),
      fragments('dash+delay_moov+global_sidx', '-frag_duration', '300000'),
      ['-f', 'ismv'],
    ],
  },
  matroska: {
    ending: 'mkv',
    timed: true,
    variants: [[], ['-live', '1'], ['-cluster_time_limit', '100'], ['-reserve_index_space', '4096']],
  },
  'annex-b': { ending: 'h264', timed: false, variants: [[]] },
  'mpeg-ts': {
    ending: 'ts',
    timed: true,
    variants: [[], ['-muxrate', '4M'], ['-omit_video_pes_length', '0'], ['-output_ts_offset', '95441']],
  },
  m2ts: { ending: 'm2ts', timed: true, variants: [[], ['-muxrate', '4M']] },
};

const RATES = ['5', '25/2', '15', '24000/1001', '24', '25', '30000/1001', '30', '48', '50', '60000/1001', '60', '120'];
const SIZES = ['16x16', '64x48', '98x68', '176x144', '202x120', '320x180', '72x200', '640x360'];
const FRAME_COUNTS = [1, 2, 9, 30, 45, 60, 75];
const ASPECTS = ['1', '1', '0', '16/11', '8/9'];
const COLOURS = [
  [],
  [],
  ['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709'],
  ['-color_range', 'pc'],
];
const SOUNDS = [undefined, 'aac', 'ac3'];
/** A filter that makes the frame rate vary, if any, and whether the stream states a clock in place of its rate. */
const TIMINGS: readonly { filter?: string; fineClock?: boolean }[] = [
  {},
  {},
  {},
  { fineClock: true },
  { filter: "select='not(eq(mod(n,7),3)+between(n,20,26))'" },
  { filter: "settb=1/90000,setpts='PTS+gte(N,12)*1.5/TB'", fineClock: true },
  { filter: "settb=1/90000,setpts='PTS*(1+N/60)+mod(N*N,5)*90'", fineClock: true },
];
const CODINGS = [
  'bframes=0',
  'cabac=0:bframes=0:8x8dct=0:weightp=0:slices=3',
  'bframes=3:b-pyramid=normal:keyint=12',
  'bframes=2:b-pyramid=none:b-adapt=0:keyint=10:open-gop=1',
  'bframes=8:b-adapt=0:b-pyramid=strict:ref=6:direct=temporal',
  'keyint=1',
  'bframes=0:intra-refresh=1:keyint=10:slice-max-size=200',
  'tff=1:keyint=15',
  'bff=1:cabac=0:slices=2:bframes=1',
  'cqm=jvt:weightp=2:ref=16:qp=12:partitions=all',
  'aud=1:repeat-headers=1:keyint=8:no-deblock=1:constrained-intra=1',
  'nal-hrd=vbr:vbv-maxrate=500:vbv-bufsize=500:pic-struct=1:keyint=20',
  'fake-interlaced=1:qp=45',
];

export interface Case {
  /** The name of the file. */
  readonly name: string;
  /** FFmpeg's arguments, up to that name. */
  readonly args: readonly string[];
  /** The frame rate, if it is steady and the file says so. */
  readonly rate: string | undefined;
  readonly timed: boolean;
  /** The ending of the output whose duration is checked. */
  readonly output: string;
}

export function caseOf(container: string, number: number): Case {
  const { ending, variants, timed } = CONTAINERS[container];
  const random = new Random(Math.imul(number + 1, 0x9e3779b1) ^ (Object.keys(CONTAINERS).indexOf(container) << 20));
  const pick = <Row>(table: readonly Row[]): Row => random.pick(table);
  const [rate, size, frames, aspect, colours] = [
    pick(RATES),
    pick(SIZES),
    pick(FRAME_COUNTS),
    pick(ASPECTS),
    pick(COLOURS),
  ];
  const variant = pick(variants);
  // FFmpeg misplaces reordered frames of varying length when each is a fragment, and then drops some of its own.
  const mayVary = timed && frames > 2 && !variant.join().includes('frag_every_frame');
  const { filter, fineClock } = mayVary ? pick(TIMINGS) : TIMINGS[0];
  const sound = timed ? pick(SOUNDS) : undefined;
  const [numerator, denominator = 1] = rate.split('/').map(Number);
  const picture = [`testsrc2=s=${size}:r=${rate}`, `trim=end_frame=${frames}`, `setsar=${aspect}`, filter];
  const args = [
    ...['-f', 'lavfi', '-i', picture.filter(Boolean).join(',')],
    ...(sound ? ['-f', 'lavfi', '-i', `sine=r=48000:d=${0.2 + (frames * denominator) / numerator}`] : []),
    ...(sound ? ['-c:a', container === 'fragmented' ? 'aac' : sound] : []),
    ...['-c:v', 'libx264', '-preset', 'faster', '-x264-params', CODINGS[number % CODINGS.length], '-threads', '1'],
    ...['-fps_mode', 'passthrough', ...(fineClock ? ['-enc_time_base:v', '1/90000'] : []), ...colours, ...variant],
  ];
  // Rates a thousandth apart cannot be told from a few rounded times.
  const steady = !filter && (!fineClock || frames >= 45);
  return {
    name: `${container}-${number}.${ending}`,
    args,
    rate: steady ? `${numerator}:${denominator}` : undefined,
    timed,
    output: pick(['mp4', 'mkv']),
  };
}
