// One way of filling on its own: no classes, no filter and no last resort.
import {
  MacroblockState,
  checkScene,
  clonePlane,
  createScene,
  orderHoles,
  visiblePlanes,
} from '@framemend/bitstream-model';
import type { Hole, PlainScene, Plane, Scene } from '@framemend/bitstream-model';

/** Offers every hole of a scene to `fill`, most surrounded first, and returns how many it declined. Those stay lost. */
export function fillHoles(scene: Scene, fill: (hole: Hole) => boolean): number {
  checkScene(scene);
  const { macroblocks } = scene.picture;
  let declined = 0;
  for (const address of orderHoles(macroblocks)) {
    const hole = { scene, mbX: address % macroblocks.width, mbY: Math.floor(address / macroblocks.width) };
    if (fill(hole)) macroblocks.state[address] = MacroblockState.concealed;
    else declined++;
  }
  return declined;
}

/** A copy of a plain image, with its holes offered to `fill`. Blocks that it declines keep their samples. */
export function fillImage(image: PlainScene, fill: (hole: Hole) => boolean): Plane[] {
  const scene = createScene(image);
  fillHoles(scene, fill);
  return visiblePlanes(scene).map(clonePlane);
}
