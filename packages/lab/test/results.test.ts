import { expect, test } from 'vitest';
import { toCsv } from '../src/results/csv.js';
import { estimate } from '../src/results/statistics.js';
import { gatherResults } from '../src/results/summary.js';

test.each([
  [1, 12.706],
  [4, 2.776],
  [6, 2.447],
  [10, 2.228],
  [30, 2.042],
  [120, 1.98],
])("an interval with %d degrees of freedom uses Student's published %d", (freedom, t) => {
  // One 1 among zeros has a standard error of exactly 1 / n.
  const samples = [1, ...new Array(freedom).fill(0)];
  expect(estimate(samples).ci95 * samples.length).toBeCloseTo(t, 3);
});

test('one sample has no interval', () => expect(estimate([3])).toEqual({ mean: 3 }));

/** `decibels[loss][seed][variant]` lists each picture's PSNR. */
function resultsOf(decibels, average = 'decibels') {
  const plan = { clips: [{}], losses: decibels, variants: decibels[0][0], baseline: 0, average };
  const scored = (psnr, picture) => ({ picture, errors: new Array(3).fill(255 ** 2 / 10 ** (psnr / 10)), ssim: 1 });
  const trials = decibels.flatMap((seeds, loss) =>
    seeds.flatMap((variants, seed) =>
      variants.map((pictures, variant) => ({ clip: 0, loss, seed, variant, pictures: pictures.map(scored) })),
    ),
  );
  return gatherResults(plan, trials);
}

const near = (mean, ci95) => ({
  mean: expect.closeTo(mean, 3),
  ...(ci95 !== undefined && { ci95: expect.closeTo(ci95, 3) }),
});

test('gains are paired, so what the seeds share drops out', () => {
  // prettier-ignore
  const { overall } = resultsOf([[[[20], [21]], [[30], [31]], [[40], [41]]]]);
  expect(overall[1]).toMatchObject({ psnrY: near(31, 24.8417), gain: near(1, 0) });
});

test('a loss that ignores the seed weighs as much as one that does not', () => {
  const { overall, conditions } = resultsOf([[[[20]]], [[[30]], [[34]]]]);
  expect([conditions[0].summaries[0].psnrY, overall[0].psnrY]).toEqual([near(20), near(26, 12.7062)]);
});

test('the two averages', () => {
  expect(['decibels', 'error'].map((average) => resultsOf([[[[20, 30]]]], average).overall[0].psnrY)).toEqual([
    near(25),
    near(22.5964),
  ]);
});

test('CSV keeps text as text, and numbers as numbers', () => {
  const rows = ['=1+1', '-x', ' @y', '<b>=1+1', 'a,"b"\nc'].map((name) => ({ name, gain: -0.5, none: undefined }));
  expect(toCsv(rows).split(',-0.5,\r\n')).toEqual([
    `name,gain,none\r\n"'=1+1"`,
    `"'-x"`,
    `"' @y"`,
    '"<b>=1+1"',
    '"a,""b""\nc"',
    '',
  ]);
});
