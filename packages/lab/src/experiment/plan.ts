import type { EncoderOptions } from '@framemend/encoder';
import type { FrameSize } from '@framemend/transport';
import type { LOSS_VIEWS } from '../damage/damage.js';
import type { Average } from '../quality.js';
import { type Loss, dependsOnSeed } from './losses.js';
import type { Variant } from './variants.js';

/** Video in one file, or a view each in two. */
export interface VideoFiles {
  readonly left: string;
  readonly right?: string;
  /** Of raw YUV. */
  readonly size?: FrameSize;
  /** Only the first so many count. */
  readonly pictures?: number;
}

/** A clip. With no `stream` the original is encoded; with no source of its own, `original` is the stream. */
export interface Clip {
  readonly name: string;
  readonly original: VideoFiles;
  readonly stream?: string;
  readonly encode: EncoderOptions;
}

/** An experiment with its files found, its sweeps unrolled and its defaults filled in. It is plain data. */
export interface Plan {
  readonly title: string;
  readonly description: string;
  readonly clips: readonly Clip[];
  readonly losses: readonly Loss[];
  readonly seeds: readonly number[];
  readonly plugins: readonly string[];
  readonly variants: readonly Variant[];
  /** An index into `variants`. */
  readonly baseline: number;
  readonly view: (typeof LOSS_VIEWS)[number];
  readonly average: Average;
  /** Frames are aligned by time, and a bare stream is decoded with the times of its pictures. */
  readonly timestamps: boolean;
  readonly worstPictures: number;
}

/** One damaged stream. All but the seed are indices into the plan. */
export interface Case {
  readonly clip: number;
  readonly loss: number;
  readonly seed: number;
}

/** One decode of a damaged stream. */
export interface Trial extends Case {
  readonly variant: number;
}

/** Every damaged stream of a plan, by clip, then loss, then seed. */
export function casesOf({ clips, losses, seeds }: Plan): Case[] {
  return clips.flatMap((_, clip) =>
    losses.flatMap((each, loss) =>
      seeds.slice(0, dependsOnSeed(each) ? undefined : 1).map((seed) => ({ clip, loss, seed })),
    ),
  );
}

/** How the clip of a case is encoded, if it has no stream. */
export function encodingOf({ clips, losses }: Plan, { clip, loss }: Omit<Case, 'seed'>): EncoderOptions {
  return { ...clips[clip].encode, ...losses[loss].encode };
}

/** Every config's trial on one damaged stream. */
export const trialsOf = (plan: Plan, each: Case): Trial[] => plan.variants.map((_, variant) => ({ ...each, variant }));

/** Names a trial in a message. */
export function describeTrial(plan: Plan, { clip, loss, seed, variant }: Trial): string {
  const names = [plan.clips[clip], plan.losses[loss], plan.variants[variant]].map(({ name }) => JSON.stringify(name));
  return `clip ${names[0]}, loss ${names[1]}, seed ${seed}, config ${names[2]}`;
}
