import type { OutputPicture, Picture, Scene } from '@framemend/bitstream-model';
import { defineHealer } from '@framemend/registry';
import { refresh, startBackground } from './background.js';
import { timingAround } from './timing.js';
import { Workspace } from './workspace.js';
import type { Observer } from './workspace.js';

const backgrounds = new WeakMap<Picture, OutputPicture>();

export function healScene(scene: Scene, observer?: Observer): boolean {
  const timing = timingAround(scene.picture, scene.packing);
  const typed = (picture: Picture, type: Scene['type']): OutputPicture => ({ ...picture, type });
  const picture = typed(scene.picture, scene.type);
  const own = scene.references
    .filter((other) => timing.sameView(other, picture) && other.field === picture.field)
    .sort((a, b) => a.time - b.time);
  const [previous, older] = own.filter(({ time }) => time < picture.time).reverse();
  const next = own.find(({ time }) => time > picture.time);
  if (!previous) return false;
  let background = backgrounds.get(previous) ?? (older && backgrounds.get(older));
  if (!background) background = startBackground(older ?? previous);
  refresh(background, previous);
  backgrounds.set(scene.picture, background);
  const workspace = new Workspace(picture, timing, 'heal', observer);
  if (
    !workspace.correct(picture, {
      earlier: typed(previous, 'P'),
      later: next && typed(next, 'P'),
      stillEarlier: { ...background, time: picture.time },
    })
  )
    return false;
  workspace.writeBack(picture);
  return true;
}

/** Repairs received macroblocks that were predicted from concealed ones. */
export const heal = defineHealer({
  name: 'heal',
  summary: 'Pulls blocks that were predicted from wrong samples, intra blocks above all, towards the picture before',
  parameters: {},
  heal: (scene) => healScene(scene),
});
