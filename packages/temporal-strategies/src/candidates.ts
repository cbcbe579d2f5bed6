import { NEIGHBOUR_COUNT, neighbourOf } from '@framemend/bitstream-model';
import type { Hole, Motion } from '@framemend/bitstream-model';

/** Which of the neighbours' vectors are wanted. */
export type VectorKinds = 'any' | 'motion' | 'disparity';

/** Adds a vector to `candidates`, unless it is there. */
export function addCandidate(candidates: Motion[], motion: Motion): void {
  for (const { reference, x, y } of candidates) {
    if (x === motion.x && y === motion.y && reference === motion.reference) return;
  }
  candidates.push(motion);
}

/** The vectors of the twelve blocks around a hole, without duplicates. */
export function neighbourVectors(hole: Hole, kinds: VectorKinds, vectorBlock?: 'touching' | 'first'): Motion[] {
  const { picture, references } = hole.scene;
  const candidates: Motion[] = [];
  for (let n = 0; n < NEIGHBOUR_COUNT; n++) {
    const neighbour = neighbourOf(hole, n, vectorBlock);
    if (!neighbour) continue;
    for (const motion of neighbour.motions) {
      const isMotion = references[motion.reference].view === picture.view;
      if (kinds === 'any' || isMotion === (kinds === 'motion')) addCandidate(candidates, motion);
    }
  }
  return candidates;
}
