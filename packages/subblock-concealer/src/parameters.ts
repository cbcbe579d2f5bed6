import type { Settings } from '@framemend/registry';

export const parameters = {
  halves: { type: 'boolean', default: true, summary: 'Tries 16x8 and 8x16 halves before 8x8 blocks' },
  unit: {
    type: 'choice',
    choices: ['quarter', 'whole'],
    default: 'quarter',
    summary: 'Whether maxSpread, radius and the steps of a window are in quarter or whole samples',
  },
  maxSpread: {
    type: 'integer',
    min: 0,
    max: 64,
    default: 4,
    summary: 'Two neighbours recover a half if their vectors differ by at most this in each component',
  },
  radius: { type: 'integer', min: 0, max: 16, default: 2, summary: "Of the window around a single neighbour's vector" },
  maxSteps: {
    type: 'integer',
    min: 1,
    max: 256,
    default: 4,
    summary: 'A wider window between two vectors is crossed in this many longer steps',
  },
  searchFrom: {
    type: 'choice',
    choices: ['neighbours', 'zero'],
    default: 'neighbours',
    summary:
      'For an 8x8 block whose two neighbours have no vector, the search starts from the best of all twelve, or zero',
  },
  range: {
    type: 'integer',
    min: 0,
    max: 128,
    default: 2,
    summary: 'How far that search goes, in samples',
  },
  disparityRange: {
    type: 'integer',
    min: 0,
    max: 512,
    default: 16,
    summary: 'How far it goes sideways in the other view when it has no disparity to start from, in samples',
  },
  innerSides: {
    type: 'boolean',
    default: false,
    summary: 'An 8x8 block is also scored against the parts of its macroblock that are already recovered',
  },
  match: {
    type: 'choice',
    choices: ['edge', 'around'],
    default: 'edge',
    summary: "A block's border is compared with the edge of the predicted block, or with the samples around that",
  },
  vectorBlock: {
    type: 'choice',
    choices: ['touching', 'first'],
    default: 'touching',
    summary: "Which 4x4 block gives an 8x8 neighbour's vector",
  },
} as const;

export type SubblockSettings = Settings<typeof parameters>;

/** The `unit` in quarter samples. */
export function unitOf({ unit }: SubblockSettings): number {
  return unit === 'whole' ? 4 : 1;
}
