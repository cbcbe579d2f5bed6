import {
  BlockKind,
  MB_SIZE,
  NO_REFERENCE,
  countSides,
  holeArea,
  nearestPicture,
  neighbourKinds,
  validSides,
} from '@framemend/bitstream-model';
import type { Hole } from '@framemend/bitstream-model';
import { BlockMatch } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';
import type { Settings } from '@framemend/registry';
import { neighbourVectors } from './candidates.js';
import type { VectorKinds } from './candidates.js';
import { borderTexture } from './texture.js';

const ALL_SIDES = 4;
/** More than any boundary SAD. */
const NO_LIMIT = ALL_SIDES * MB_SIZE * 256;

const parameters = {
  maxSad: {
    type: 'number',
    min: 0,
    default: NO_LIMIT,
    summary: 'Declines unless the best boundary SAD is under this; the default takes any',
  },
  sadPer: {
    type: 'choice',
    choices: ['side', 'macroblock', 'hole'],
    default: 'side',
    summary:
      'maxSad is for 16 border samples, or for 64, scaled to the border that exists; or for whatever the hole has',
  },
  texture: {
    type: 'number',
    min: 0,
    default: 0,
    summary: 'Raises maxSad by this multiple of the texture around the hole',
  },
  zero: { type: 'boolean', default: false, summary: 'Also tries the zero vector into the previous picture' },
  match: {
    type: 'choice',
    choices: ['edge', 'around'],
    default: 'edge',
    summary: "The hole's border is compared with the edge of the predicted block, or with the samples around that",
  },
  vectorBlock: {
    type: 'choice',
    choices: ['touching', 'first'],
    default: 'touching',
    summary: "Which 4x4 block gives an 8x8 neighbour's vector",
  },
  enoughReceived: {
    type: 'integer',
    min: 1,
    max: 4,
    default: 4,
    summary: 'With this many received sides, concealed sides are not scored',
  },
} as const;

function limitFor(sides: number, { maxSad, sadPer }: Settings<typeof parameters>): number {
  if (sadPer === 'hole' || sides === 0) return maxSad;
  return (maxSad * countSides(sides)) / (sadPer === 'side' ? 1 : ALL_SIDES);
}

function concealWith(hole: Hole, kinds: VectorKinds, settings: Settings<typeof parameters>): boolean {
  const sides = validSides(hole, settings.enoughReceived);
  const match = new BlockMatch(hole.scene, holeArea(hole), sides, settings.match);
  for (const { reference, x, y } of neighbourVectors(hole, kinds, settings.vectorBlock))
    match.tryVector(reference, x, y);
  const nearest = settings.zero ? nearestPicture(hole.scene) : NO_REFERENCE;
  if (nearest !== NO_REFERENCE) match.tryVector(nearest, 0, 0);

  let limit = limitFor(sides, settings);
  if (settings.texture > 0 && match.sad >= limit) limit += settings.texture * borderTexture(hole, sides);
  return match.sad < limit && match.commit();
}

/** Boundary matching, on the whole macroblock. */
export const boundaryMatch = defineStrategy({
  name: 'boundary-match',
  summary: "Tries the neighbours' vectors, and takes the block that best fits the hole's border",
  parameters: {
    vectors: {
      type: 'choice',
      choices: ['any', 'motion', 'disparity'],
      default: 'any',
      summary: "Which of the neighbours' vectors are tried",
    },
    ...parameters,
  },
  conceal: (hole, settings) => concealWith(hole, settings.vectors, settings),
});

/** The scene-change case of Guo and Zhao (doi 10.3724/SP.J.1146.2012.00727). */
export const sceneChange = defineStrategy({
  name: 'scene-change',
  summary: 'Boundary matching with disparity vectors, for a hole none of whose neighbours is predicted in time',
  parameters,
  conceal(hole, settings) {
    const kinds = neighbourKinds(hole.scene.picture, hole.mbX, hole.mbY);
    return (kinds & ~BlockKind.intra) === BlockKind.disparity && concealWith(hole, 'disparity', settings);
  },
});
