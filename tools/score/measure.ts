// How near a decode of one case is to its source.
import fs from 'node:fs';
import type { Plane } from '@framemend/bitstream-model';
import { conceal } from 'framemend';
import { type Quality, averagePsnr, mean, measure } from '../../packages/lab/src/quality.js';
import type { Case } from '../corpus/cases.mjs';
import { neededFromCorpus } from '../corpus/folder.mjs';
import { type Method, play } from './playing.js';

/** Means over the scored pictures. PSNR is in dB. */
export interface Scores {
  readonly luma: number;
  readonly chroma: number;
  readonly ssim: number;
  /** The root mean square change of the luma error since the picture before, in sample values. */
  readonly flicker: number;
}

function flickerMeter(): (picture: Plane, truth: Plane) => number {
  let before: Int16Array | undefined;
  return ({ data, width, height, stride }, truth) => {
    const errors = (before ??= new Int16Array(width * height));
    let sum = 0;
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at++) {
        const error = data[y * stride + x] - truth.data[y * truth.stride + x];
        sum += (error - errors[at]) ** 2;
        errors[at] = error;
      }
    }
    return Math.sqrt(sum / errors.length);
  };
}

/** Throws unless the decode has exactly the case's pictures, since a missing one shifts all after it. */
export async function measureCase(testCase: Case, method: Method): Promise<Scores> {
  const { name, source, frames, scored = [[0, frames]] } = testCase;
  const originals = conceal(fs.readFileSync(neededFromCorpus(source)), { borrow: true });
  const flickerOf = flickerMeter();
  const pictures: (Quality & { flicker: number })[] = [];
  let count = 0;
  for await (const planes of play(testCase, method)) {
    const index = count++;
    const original = await originals.next();
    if (original.done) throw new Error(`${name} gave more pictures than ${source} has`);
    const flicker = flickerOf(planes[0], original.value.planes[0]);
    if (scored.some(([first, length]) => index >= first && index < first + length))
      pictures.push({ ...measure(planes, original.value.planes), flicker });
  }
  await originals.return(undefined);
  if (count !== frames) throw new Error(`${name} gave ${count} pictures, not ${frames}`);
  const [luma, ...chroma] = [0, 1, 2].map((plane) => averagePsnr(pictures, plane, 'decibels'));
  const meanOf = (key: 'ssim' | 'flicker'): number => mean(pictures.map((picture) => picture[key]));
  return { luma, chroma: mean(chroma), ssim: meanOf('ssim'), flicker: meanOf('flicker') };
}
