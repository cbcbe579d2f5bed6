import { neighbourMotions } from '@framemend/bitstream-model';
import type { Hole, Motion, VectorBlock } from '@framemend/bitstream-model';

/** Which of the neighbours' vectors are wanted. */
export type VectorKinds = 'any' | 'motion' | 'disparity';

/** The vectors of the twelve blocks around a hole, without duplicates. */
export function neighbourVectors(hole: Hole, kinds: VectorKinds, vectorBlock?: VectorBlock): Motion[] {
  const { picture, references } = hole.scene;
  const motions = neighbourMotions(hole, vectorBlock);
  if (kinds === 'any') return motions;
  return motions.filter(({ reference }) => (references[reference].view === picture.view) === (kinds === 'motion'));
}
