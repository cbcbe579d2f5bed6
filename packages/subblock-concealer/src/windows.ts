// Windows of vectors: rectangles in the space of vectors, every point of which is tried.
import type { Motion, Neighbour, Scene } from '@framemend/bitstream-model';
import type { BlockMatch } from '@framemend/kernels';

/** A vector from each of two neighbours. */
export type VectorPair = readonly [Motion, Motion];

/**
 * The vectors of two neighbours that are of one kind, motion or disparity. Where there is a choice, as in B pictures,
 * only vectors into the same picture are paired.
 */
export function pairsOfOneKind({ references }: Scene, a?: Neighbour, b?: Neighbour): VectorPair[] {
  const samePicture: VectorPair[] = [];
  const sameKind: VectorPair[] = [];
  if (!a || !b) return sameKind;
  for (const first of a.motions) {
    for (const second of b.motions) {
      if (first.reference === second.reference) samePicture.push([first, second]);
      else if (references[first.reference].view === references[second.reference].view) sameKind.push([first, second]);
    }
  }
  return samePicture.length > 0 ? samePicture : sameKind;
}

/** Tries the rectangle with two vectors at its corners, in steps of `unit`, or longer if more than `maxSteps`. */
export function tryBetween(match: BlockMatch, pair: VectorPair, unit: number, maxSteps: number): void {
  const [from, to] = pair;
  const stepsX = Math.min(Math.ceil(Math.abs(to.x - from.x) / unit), maxSteps);
  const stepsY = Math.min(Math.ceil(Math.abs(to.y - from.y) / unit), maxSteps);
  for (let j = 0; j <= stepsY; j++) {
    const y = j === 0 ? from.y : from.y + (Math.round(((to.y - from.y) * j) / stepsY) | 0);
    for (let i = 0; i <= stepsX; i++) {
      const x = i === 0 ? from.x : from.x + (Math.round(((to.x - from.x) * i) / stepsX) | 0);
      match.tryVector(from.reference, x, y);
      if (to.reference !== from.reference) match.tryVector(to.reference, x, y);
    }
  }
}

/** Tries a vector, and then those up to `radius` steps of `unit` from it. */
export function tryAround(match: BlockMatch, { reference, x, y }: Motion, unit: number, radius: number): void {
  match.tryVector(reference, x, y);
  for (let j = -radius; j <= radius; j++) {
    for (let i = -radius; i <= radius; i++)
      if (i !== 0 || j !== 0) match.tryVector(reference, x + i * unit, y + j * unit);
  }
}
