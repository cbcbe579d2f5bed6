import { expect, it } from 'vitest';
import { neighbourModes } from '../src/index.js';
import { ALL_NEIGHBOURS, CENTRE, holeOf, mask, predict } from '../../../tools/testing/scenes.js';

const shade = () => 0;
const references = [{ shade }, { shade, time: 0, view: 1 }];
const PREDICTIONS = {
  copy: { reference: 0, x: 0, y: 0 },
  motion: { reference: 0, x: 4, y: 0 },
  disparity: { reference: 1, x: 20, y: 0 },
};

// Neighbours that are not named are intra.
it.each([
  [{}, 'intra'],
  [{ copy: ALL_NEIGHBOURS }, 'copy'],
  [{ copy: [2] }, 'copy'],
  [{ motion: [0] }, 'staticBackground'],
  [{ copy: [4, 5], motion: [8] }, 'staticBackground'],
  [{ disparity: ALL_NEIGHBOURS }, 'dynamicForeground'],
  [{ copy: [4], motion: [5], disparity: [3] }, 'dynamicForeground'],
])('classes a hole with the neighbours %j as %s', (neighbours, expected) => {
  const hole = holeOf(shade, CENTRE, references);
  for (const [kind, blocks] of Object.entries(neighbours)) predict(hole, blocks, PREDICTIONS[kind]);
  expect(neighbourModes.classify(hole, {})).toBe(expected);
});

it('goes by the type of the picture when no neighbour is valid', () => {
  const loss = mask('xxx.', 'xxx.');
  expect(neighbourModes.classify(holeOf(shade, loss, references, 'I'), {})).toBe('intra');
  expect(neighbourModes.classify(holeOf(shade, loss, references, 'P'), {})).toBe('staticBackground');
});
