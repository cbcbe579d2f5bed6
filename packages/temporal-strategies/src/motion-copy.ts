import {
  MB_SIZE,
  NO_REFERENCE,
  macroblockSize,
  motionAt,
  nextPicture,
  previousPicture,
  storeMotion,
} from '@framemend/bitstream-model';
import type { Hole, Motion, Picture, Scene } from '@framemend/bitstream-model';
import { compensate } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';

const BLOCK = MB_SIZE / 2;
/** The range of a vector's component in H.264 (table A-1). */
const MAX_VECTOR = 8191;

const limited = (value: number): number => Math.max(-MAX_VECTOR, Math.min(MAX_VECTOR, Math.round(value)));

/** The vector into `scene.references[reference]` of what moves as the sample (x, y) of `guide` does. */
function carriedMotion(scene: Scene, guide: Picture, reference: number, x: number, y: number): Motion {
  const motion = motionAt(guide.macroblocks, x, y, 0) ?? motionAt(guide.macroblocks, x, y, 1);
  const target = motion && guide.macroblocks.targets[motion.reference];
  if (!target || target.view !== guide.view || target.time === guide.time) return { reference, x: 0, y: 0 };
  const scale = (scene.references[reference].time - scene.picture.time) / (target.time - guide.time);
  return { reference, x: limited(motion.x * scale), y: limited(motion.y * scale) };
}

/** Fills a hole from `scene.references[reference]`, each 8x8 block by the motion that `guide` has there. */
function carry({ scene, mbX, mbY }: Hole, guide: Picture, reference: number, list: 0 | 1): void {
  for (let y = mbY * MB_SIZE; y < (mbY + 1) * MB_SIZE; y += BLOCK) {
    for (let x = mbX * MB_SIZE; x < (mbX + 1) * MB_SIZE; x += BLOCK) {
      const block = { x, y, width: BLOCK, height: BLOCK };
      const motion = carriedMotion(scene, guide, reference, x, y);
      compensate(scene.picture, scene.references[reference], block, motion.x, motion.y);
      storeMotion(scene.picture.macroblocks, block, motion, list);
    }
  }
}

const WEIGHT_BITS = 6;
const WHOLE_WEIGHT = 1 << WEIGHT_BITS;

/** The samples of a macroblock, set aside while its other prediction is made. */
const aside = new Uint8Array(3 * MB_SIZE * MB_SIZE);

function setAside({ scene, mbX, mbY }: Hole): void {
  let count = 0;
  scene.picture.planes.forEach(({ data, stride }, index) => {
    const size = macroblockSize(index);
    for (let y = 0, row = (mbY * stride + mbX) * size; y < size; y++, row += stride) {
      for (let at = row; at < row + size; at++) aside[count++] = data[at];
    }
  });
}

/** Mixes what was set aside into the macroblock. `weight` is its part of `WHOLE_WEIGHT`. */
function mixIn({ scene, mbX, mbY }: Hole, weight: number): void {
  let count = 0;
  scene.picture.planes.forEach(({ data, stride }, index) => {
    const size = macroblockSize(index);
    for (let y = 0, row = (mbY * stride + mbX) * size; y < size; y++, row += stride) {
      for (let at = row; at < row + size; at++)
        data[at] += ((aside[count++] - data[at]) * weight + WHOLE_WEIGHT / 2) >> WEIGHT_BITS;
    }
  });
}

/**
 * Motion copy, the reference decoder's way with a picture that was lost whole. It needs no neighbours. Between two
 * finished pictures it predicts from both, as temporal direct mode does (H.264, 8.4.1.2.3).
 */
export const motionCopy = defineStrategy({
  name: 'motion-copy',
  summary: 'Moves the nearest pictures to this instant, by the vectors that one of them has at this place',
  parameters: {},
  conceal(hole) {
    const { picture, references } = hole.scene;
    const previous = previousPicture(hole.scene);
    if (previous === NO_REFERENCE) return false;
    const next = nextPicture(hole.scene);
    if (next === NO_REFERENCE) {
      carry(hole, references[previous], previous, 0);
      return true;
    }
    carry(hole, references[next], next, 1);
    setAside(hole);
    carry(hole, references[next], previous, 0);
    const elapsed = (picture.time - references[previous].time) / (references[next].time - references[previous].time);
    mixIn(hole, Math.round(elapsed * WHOLE_WEIGHT));
    return true;
  },
});
