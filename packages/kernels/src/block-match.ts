import { MB_SIZE, Side, checkScene, storeMotion } from '@framemend/bitstream-model';
import type { Motion, Plane, Rectangle, Scene } from '@framemend/bitstream-model';
import { boundarySad, compensate } from './prediction.js';

/**
 * What the samples around a lost block are compared with: the `edge` of the predicted block, which is classic boundary
 * matching, or the samples that are `around` it in the reference.
 */
export type MatchCriterion = 'edge' | 'around';

const QUARTERS = 4;

/** Beyond any sum, and still a small integer to the JavaScript engine, which Infinity is not. */
const NO_MATCH = 1 << 20;

// The samples just outside the block in hand, and where their counterparts lie from a block's corner in a reference.
const samples = new Uint8Array(4 * MB_SIZE);
const offsets = new Int32Array(4 * MB_SIZE);

/** Fills `samples` and `offsets`, and returns how many there are. The counterparts lie `inset` samples further in. */
function readBorder(luma: Plane, block: Rectangle, sides: number, inset: number, stride: number): number {
  const { x, y, width, height } = block;
  let count = 0;
  const add = (dx: number, dy: number, inX: number, inY: number): void => {
    samples[count] = luma.data[(y + dy) * luma.stride + x + dx];
    offsets[count++] = (dy + inY) * stride + dx + inX;
  };
  for (let i = 0; i < width; i++) {
    if (sides & Side.top) add(i, -1, 0, inset);
    if (sides & Side.bottom) add(i, height, 0, -inset);
  }
  for (let i = 0; i < height; i++) {
    if (sides & Side.left) add(-1, i, inset, 0);
    if (sides & Side.right) add(width, i, -inset, 0);
  }
  return count;
}

/** The SAD of the border at `corner` of a reference. It stops counting at `limit`. */
function borderSad(data: Uint8Array, corner: number, count: number, limit: number): number {
  let sad = 0;
  for (let i = 0; i < count && sad < limit; i++) sad += Math.abs(samples[i] - data[corner + offsets[i]]);
  return sad;
}

/** Keeps the best of the predictions that are tried for a lost block. Of equals, the first wins. */
export class BlockMatch {
  /** The best so far, and its sum of absolute differences. */
  best: Motion | undefined = undefined;
  sad = NO_MATCH;

  /** `block` is 8 or 16 samples a side, and is scored on `sides`, a mask of the model's `Side`. */
  constructor(
    private readonly scene: Scene,
    private readonly block: Rectangle,
    private readonly sides: number,
    private readonly criterion: MatchCriterion,
  ) {
    checkScene(scene);
  }

  /** Tries a vector, in quarter samples, into `scene.references[reference]`. */
  tryVector(reference: number, x: number, y: number): void {
    const sad = this.score(reference, x, y);
    if (sad < this.sad) this.keep(sad, reference, x, y);
  }

  /** Tries the best whole-sample vector within `rangeX` and `rangeY` samples of `centre`, refined to quarters. */
  search(centre: Motion, rangeX: number, rangeY: number): void {
    const { reference } = centre;
    const near = new BlockMatch(this.scene, this.block, this.sides, this.criterion);
    near.tryVector(reference, centre.x, centre.y);
    near.tryWholeSamples(centre, rangeX, rangeY);
    for (let step = QUARTERS / 2; step >= 1; step >>= 1) {
      const { x, y } = near.best!;
      near.tryVector(reference, x - step, y);
      near.tryVector(reference, x + step, y);
      near.tryVector(reference, x, y - step);
      near.tryVector(reference, x, y + step);
    }
    this.tryVector(reference, near.best!.x, near.best!.y);
  }

  /** Fills the block with the best prediction and records its vector. False if none was tried. */
  commit(): boolean {
    const { scene, block, best } = this;
    if (!best) return false;
    compensate(scene.picture, scene.references[best.reference], block, best.x, best.y);
    storeMotion(scene.picture.macroblocks, block, best);
    return true;
  }

  private score(reference: number, x: number, y: number): number {
    const { block, sides } = this;
    const target = this.scene.picture;
    const source = this.scene.references[reference];
    if (this.criterion === 'edge') return boundarySad(target, source, block, x, y, sides);
    // Moved one sample towards a side, the block's edge there is what lay around it.
    let sad = 0;
    if (sides & Side.top) sad += boundarySad(target, source, block, x, y - QUARTERS, Side.top);
    if (sides & Side.right) sad += boundarySad(target, source, block, x + QUARTERS, y, Side.right);
    if (sides & Side.bottom) sad += boundarySad(target, source, block, x, y + QUARTERS, Side.bottom);
    if (sides & Side.left) sad += boundarySad(target, source, block, x - QUARTERS, y, Side.left);
    return sad;
  }

  /** Whole-sample vectors need no interpolation, so they are scored straight from the planes, where they lie inside. */
  private tryWholeSamples(centre: Motion, rangeX: number, rangeY: number): void {
    const { block, scene, sides } = this;
    const { reference } = centre;
    const { data, stride, width, height } = scene.references[reference].planes[0];
    const inset = this.criterion === 'edge' ? 1 : 0;
    const count = readBorder(scene.picture.planes[0], block, sides, inset, stride);
    const margin = (side: number): number => (sides & side ? 1 - inset : 0);
    const centreX = block.x + Math.round(centre.x / QUARTERS);
    const centreY = block.y + Math.round(centre.y / QUARTERS);
    const left = Math.max(centreX - rangeX, margin(Side.left));
    const right = Math.min(centreX + rangeX, width - block.width - margin(Side.right));
    const bottom = Math.min(centreY + rangeY, height - block.height - margin(Side.bottom));
    for (let y = Math.max(centreY - rangeY, margin(Side.top)); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const sad = borderSad(data, y * stride + x, count, this.sad);
        if (sad < this.sad) this.keep(sad, reference, QUARTERS * (x - block.x), QUARTERS * (y - block.y));
      }
    }
  }

  private keep(sad: number, reference: number, x: number, y: number): void {
    this.sad = sad;
    this.best = { reference, x, y };
  }
}
