import { Side, storeMotion } from '@framemend/bitstream-model';
import type { Motion, Plane, Rectangle, Scene } from '@framemend/bitstream-model';
import { boundarySad, compensate } from './prediction.js';

/**
 * What the samples around a lost block are compared with: the `edge` of the predicted block, which is classic boundary
 * matching, or the samples that are `around` it in the reference.
 */
export type MatchCriterion = 'edge' | 'around';

const QUARTERS = 4;

/** The samples just outside a block, and where their counterparts lie from the block's corner in a reference. */
function borderOf(luma: Plane, block: Rectangle, sides: number, inset: number, stride: number): [number[], number[]] {
  const { x, y, width, height } = block;
  const samples: number[] = [];
  const offsets: number[] = [];
  const add = (dx: number, dy: number, inX: number, inY: number): void => {
    samples.push(luma.data[(y + dy) * luma.stride + x + dx]);
    offsets.push((dy + inY) * stride + dx + inX);
  };
  for (let i = 0; i < width; i++) {
    if (sides & Side.top) add(i, -1, 0, inset);
    if (sides & Side.bottom) add(i, height, 0, -inset);
  }
  for (let i = 0; i < height; i++) {
    if (sides & Side.left) add(-1, i, inset, 0);
    if (sides & Side.right) add(width, i, -inset, 0);
  }
  return [samples, offsets];
}

/** Keeps the best of the predictions that are tried for a lost block. Of equals, the first wins. */
export class BlockMatch {
  /** The best so far, and its sum of absolute differences. */
  best: Motion | undefined = undefined;
  sad = Infinity;

  /** `block` is 8 or 16 samples a side, and is scored on `sides`, a mask of the model's `Side`. */
  constructor(
    private readonly scene: Scene,
    private readonly block: Rectangle,
    private readonly sides: number,
    private readonly criterion: MatchCriterion,
  ) {}

  /** Tries a vector, in quarter samples, into `scene.references[reference]`. */
  tryVector(reference: number, x: number, y: number): void {
    const sad = this.score(reference, x, y);
    if (sad >= this.sad) return;
    this.sad = sad;
    this.best = { reference, x, y };
  }

  /** Tries the best whole-sample vector within `rangeX` and `rangeY` samples, and refines it to quarter samples. */
  search(reference: number, rangeX: number, rangeY: number): void {
    let { x, y } = this.searchWholeSamples(reference, rangeX, rangeY);
    let least = this.score(reference, x, y);
    for (let step = QUARTERS / 2; step >= 1; step /= 2) {
      const [centreX, centreY] = [x, y];
      for (const [dx, dy] of [
        [-step, 0],
        [step, 0],
        [0, -step],
        [0, step],
      ]) {
        const sad = this.score(reference, centreX + dx, centreY + dy);
        if (sad < least) [least, x, y] = [sad, centreX + dx, centreY + dy];
      }
    }
    this.tryVector(reference, x, y);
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

  /** Only places inside the reference are searched. The zero vector wins a tie. */
  private searchWholeSamples(reference: number, rangeX: number, rangeY: number): Motion {
    const { block, scene } = this;
    const { data, stride, width, height } = scene.references[reference].planes[0];
    const inset = this.criterion === 'edge' ? 1 : 0;
    const [samples, offsets] = borderOf(scene.picture.planes[0], block, this.sides, inset, stride);
    let least = Infinity;
    let best = { reference, x: 0, y: 0 };
    const visit = (x: number, y: number): void => {
      let sad = 0;
      for (let i = 0; i < samples.length && sad < least; i++)
        sad += Math.abs(samples[i] - data[y * stride + x + offsets[i]]);
      if (sad >= least) return;
      least = sad;
      best = { reference, x: QUARTERS * (x - block.x), y: QUARTERS * (y - block.y) };
    };
    visit(block.x, block.y);
    const margin = (side: number): number => (this.sides & side ? 1 - inset : 0);
    const left = Math.max(block.x - rangeX, margin(Side.left));
    const right = Math.min(block.x + rangeX, width - block.width - margin(Side.right));
    const bottom = Math.min(block.y + rangeY, height - block.height - margin(Side.bottom));
    for (let y = Math.max(block.y - rangeY, margin(Side.top)); y <= bottom; y++) {
      for (let x = left; x <= right; x++) visit(x, y);
    }
    return best;
  }
}
