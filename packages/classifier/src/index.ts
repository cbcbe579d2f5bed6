import { BlockKind, neighbourKinds } from '@framemend/bitstream-model';
import { defineClassifier } from '@framemend/registry';
import type { MacroblockClass } from '@framemend/registry';

/** The class of a macroblock, given the kinds of its valid neighbours as a mask of `BlockKind`. */
export function classOf(kinds: number): MacroblockClass {
  if (kinds & BlockKind.disparity) return 'dynamicForeground';
  if (kinds === BlockKind.intra) return 'intra';
  return (kinds & ~BlockKind.intra) === BlockKind.copy ? 'copy' : 'staticBackground';
}

/** The classifier of Guo and Zhao (doi 10.3724/SP.J.1146.2012.00727). */
export const neighbourModes = defineClassifier({
  name: 'neighbour-modes',
  summary: 'Classes a hole by how the twelve 8x8 blocks around it are predicted',
  parameters: {},
  classify({ scene, mbX, mbY }) {
    const kinds = neighbourKinds(scene.picture, mbX, mbY);
    return kinds === BlockKind.missing && scene.type === 'I' ? 'intra' : classOf(kinds);
  },
});
