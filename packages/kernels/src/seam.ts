import { checkScene, copyPlane, cropPlane, macroblockSize } from '@framemend/bitstream-model';
import type { Hole } from '@framemend/bitstream-model';
import { AREA_STRIDE, SURROUND, stage, workspaceOf } from './workspace.js';

/** A seam is measured on this many samples outside the block. */
const MARGIN = 2;

/**
 * Fades the steps at `sides` (a mask of the model's `Side`) of a macroblock into it, in plane `index`. `strength`, from
 * 0 to 1, is the part of a step that is removed at the border. The change dies away over `depth` samples, up to 8.
 */
export function fadeSeams(
  { scene, mbX, mbY }: Hole,
  index: number,
  sides: number,
  depth: number,
  strength: number,
): void {
  checkScene(scene);
  const space = workspaceOf(scene.picture);
  const plane = scene.picture.planes[index];
  const size = macroblockSize(index);
  const x = mbX * size;
  const y = mbY * size;
  if (scene.picture.memory) {
    space.routines.fadeSeams(plane.data.byteOffset + y * plane.stride + x, plane.stride, size, sides, depth, strength);
    return;
  }
  const at = SURROUND + MARGIN * AREA_STRIDE + MARGIN;
  stage(space, SURROUND, plane, x - MARGIN, y - MARGIN, size + 2 * MARGIN);
  space.routines.fadeSeams(at, AREA_STRIDE, size, sides, depth, strength);
  const faded = { data: space.bytes.subarray(at), width: size, height: size, stride: AREA_STRIDE };
  copyPlane(faded, cropPlane(plane, { x, y, width: size, height: size }));
}
