import { type CompareOptions, type Scores, compareVideos } from '@framemend/lab/node';
import { print } from '../messages.js';
import { tableLine } from '../../summary/text.js';

/** The version of what --json prints. */
const COMPARISON_VERSION = 1;

const line = tableLine(8, 10);

function scoresLine(label: string, { psnrY, psnrU, psnrV, ssim }: Scores): string {
  const decibels = [psnrY, psnrU, psnrV].map((psnr) => (psnr === Infinity ? 'inf' : psnr.toFixed(3)));
  return line(label, [...decibels, ssim.toFixed(6)]);
}

export async function runCompare(
  a: string,
  b: string,
  flags: CompareOptions & { readonly json?: boolean },
): Promise<void> {
  const comparison = await compareVideos(a, b, flags);
  if (flags.json) return print(JSON.stringify({ version: COMPARISON_VERSION, ...comparison }));
  const lines = [
    line('picture', ['Y, dB', 'U, dB', 'V, dB', 'SSIM']),
    ...comparison.pictures.map((scores, picture) => scoresLine(String(picture), scores)),
    scoresLine('mean', comparison.mean),
    scoresLine('overall', comparison.overall),
  ];
  print(lines.join('\n'));
}
