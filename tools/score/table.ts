// What the tables have in common.
import type { Case } from '../corpus/cases.mjs';
import type { Method } from './playing.js';
import type { Scorer } from './scorer.js';

/** Gives the heads, and then each row. */
export type Table = (scorer: Scorer) => AsyncGenerator<readonly string[]>;

export const code = (text: string): string => `\`${text}\``;
export const fixed = (value: number, digits = 2): string => (Number.isFinite(value) ? value.toFixed(digits) : '');

/** The step between two figures as they are printed, so that it can be added to a figure of another table. */
export function change(from: number, to: number): string {
  const step = Number(fixed(to)) - Number(fixed(from));
  return step === 0 ? '0' : `${step > 0 ? '+' : ''}${fixed(step)}`;
}

/** The mean luma PSNR of each method. */
export async function lumaOf(scorer: Scorer, cases: readonly Case[], methods: readonly Method[]): Promise<number[]> {
  const figures = [];
  for (const method of methods) figures.push(await scorer.mean(cases, method));
  return figures;
}

export const cells = (figures: readonly number[]): string[] => figures.map((figure) => fixed(figure));
