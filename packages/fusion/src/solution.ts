import { MB_SIZE } from '@framemend/bitstream-model';
import type { Hole, Scene } from '@framemend/bitstream-model';
import { sharedEngine } from './kernels.js';
import type { Engine } from './kernels.js';

/** Fills one hole from a solved scene, and says whether it could. */
export type Filler = (hole: Hole) => boolean;

/** A filler that calls `prepare` with the hole's number in the kernels, and then copies its finished samples. */
export function copyingResults(
  { kernels, memory }: Engine,
  { picture }: Scene,
  prepare: (number: number, hole: Hole) => void,
): Filler {
  const results = new DataView(memory.buffer);
  const planes = picture.planes.map(({ data }) => new DataView(data.buffer, data.byteOffset, data.byteLength));
  return (hole) => {
    const number = kernels.holeAt(hole.mbX, hole.mbY);
    if (number < 0) return false;
    prepare(number, hole);
    for (let index = 0; index < planes.length; index++) {
      const { stride } = picture.planes[index];
      const size = index ? MB_SIZE / 2 : MB_SIZE;
      let from = kernels.resultOf(number, index);
      for (let row = (hole.mbY * stride + hole.mbX) * size, y = 0; y < size; y++, row += stride) {
        for (let x = 0; x < size; x += 4, from += 4)
          planes[index].setInt32(row + x, results.getInt32(from, true), true);
      }
    }
    return true;
  };
}

/** The filler of the scene that the kernels hold. The scene is held weakly, so that its pictures can be freed. */
let solved = new WeakMap<Scene, { readonly settings: object; readonly fill: Filler }>();
/** The settings under which each scene was declined as a whole. */
const declined = new WeakMap<Scene, Set<object>>();

/**
 * Makes a strategy's `conceal` from a function that solves all holes of a scene at once, or declines them all. It is
 * called for the first hole, and again only if the kernels have since been used for something else.
 */
export function solvingWholeScenes<Settings extends object>(
  solve: (engine: Engine, scene: Scene, settings: Settings) => Filler | undefined,
): (hole: Hole, settings: Settings) => boolean {
  return (hole, settings) => {
    const { scene } = hole;
    const known = solved.get(scene);
    if (known?.settings === settings) return known.fill(hole);
    if (declined.get(scene)?.has(settings)) return false;
    solved = new WeakMap();
    const fill = solve(sharedEngine(), scene, settings);
    if (fill) solved.set(scene, { settings, fill });
    else declined.set(scene, (declined.get(scene) ?? new Set()).add(settings));
    return fill?.(hole) ?? false;
  };
}
