import { InputError } from '@framemend/bitstream-model';
import { type Selection, isSelected } from './selection.js';

/** Loss by chance. The same seed always loses the same units. */
export interface RandomLoss {
  /** The long-run share of units lost, from 0 to 100. */
  readonly percent: number;
  /** The mean length of a run of losses, in units. Default 1: each unit is lost independently. */
  readonly burst?: number;
  /** An integer. Default 1. */
  readonly seed?: number;
}

/** Loss as a recorded trace has it. The trace repeats if it is shorter than the stream. */
export interface PatternLoss {
  /** True for each unit that is lost; see `parsePattern`. */
  readonly pattern: readonly boolean[];
  /** Picks a place in the trace to start from. Without one, the trace starts at its beginning. */
  readonly seed?: number;
}

/** Loss of just the units named. */
export interface ChosenLoss {
  /** See `parseSelection`. */
  readonly chosen: Selection;
}

/** Loss of everything for a while. */
export interface Outage {
  /** How many pictures in a row are lost. */
  readonly outage: number;
  /** The first of them, counted from 0 in decoding order. Without it the seed picks one, so that a picture follows. */
  readonly at?: number;
  /** The seed picks among the first so many pictures only. */
  readonly within?: number;
  /** An integer. Default 1. */
  readonly seed?: number;
}

/** Decides which units are lost. */
export type LossModel = RandomLoss | PatternLoss | ChosenLoss | Outage;

/** Numbers from 0 up to 1, the same on every machine: a Weyl sequence through a 32-bit mixing function. */
export function seededRandom(seed: number): () => number {
  const mix = (value: number): number => {
    const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
    const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
    return (twice ^ (twice >>> 15)) >>> 0;
  };
  let state = mix(seed);
  return () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}

/** Gilbert's two-state chain, which loses everything in its bad state and nothing in its good one. */
function gilbert({ percent, burst = 1, seed = 1 }: RandomLoss): () => boolean {
  if (!(percent >= 0 && percent <= 100)) throw new InputError(`the loss must be from 0 to 100 %, not ${percent}`);
  if (!(burst >= 1 && burst < Infinity)) throw new InputError(`the mean burst must be 1 or more, not ${burst}`);
  const rate = percent / 100;
  // Independent losses already run 1 / (1 - rate) long, and no chain here is asked for shorter runs than chance gives.
  const afterLoss = Math.max(1 - 1 / burst, rate);
  const afterArrival = rate === 1 ? 1 : (rate * (1 - afterLoss)) / (1 - rate);
  const random = seededRandom(seed);
  let chance = rate;
  return () => {
    const lost = random() < chance;
    chance = lost ? afterLoss : afterArrival;
    return lost;
  };
}

function replay({ pattern, seed }: PatternLoss): () => boolean {
  if (pattern.length === 0) throw new InputError('the loss pattern is empty');
  let at = seed === undefined ? 0 : Math.floor(seededRandom(seed)() * pattern.length);
  return () => pattern[at++ % pattern.length];
}

/** A function to call once for each unit, in order, with its number and that of its part. True means lost. */
export function channelOf(model: Exclude<LossModel, Outage>): (major: number, minor: number) => boolean {
  if ('chosen' in model) return (major, minor) => isSelected(model.chosen, major, minor);
  return 'pattern' in model ? replay(model) : gilbert(model);
}
