// What the host calls: `Kernels` in src/kernels.ts describes each function.
import { LAYERS } from './blend/network';
import { Coding, WIDTH } from './layout';
import { Arena } from './pictures/arena';
import { Image } from './pictures/image';
import { Workspace } from './workspace';

export { bridge, correct, examine } from './correction';

export function openArena(): Arena {
  return new Arena();
}

export function openNetwork(): usize {
  return heap.alloc(4 * LAYERS);
}

export function openLayer(network: usize, index: i32, inputs: i32): usize {
  const layer = heap.alloc(WIDTH * (4 + 2 * inputs));
  store<usize>(network + 4 * index, layer);
  return layer;
}

export function openWorkspace(arena: Arena, mbWidth: i32, mbHeight: i32, isInHindsight: bool): Workspace {
  arena.reset();
  return Workspace.open(arena, mbWidth, mbHeight, isInHindsight);
}

export function openImage(space: Workspace): Image {
  return Image.open(space.grid);
}

export function planeOf(image: Image, index: i32): usize {
  return changetype<usize>(image.plane(index));
}

export function stagingOf(space: Workspace): usize {
  return changetype<usize>(space.staging);
}

export function takeImage(space: Workspace, image: Image, time: f32, coding: Coding): void {
  image.take(space.grid, space.staging, time, coding);
}

export function takeVectors(space: Workspace, image: Image): void {
  image.takeVectors(space.grid, space.staging);
}

export function giveErrors(space: Workspace, image: Image): void {
  for (let number = 0; number < space.grid.cells; number++) {
    store<f32>(space.staging.expectedError + 4 * number, image.cell(number).error);
  }
}

export function cast(
  space: Workspace,
  image: Image,
  earlier: Image | null,
  later: Image | null,
  stillEarlier: Image | null,
  stillLater: Image | null,
): void {
  space.image = image;
  space.earlier.witness = earlier;
  space.later.witness = later;
  space.earlier.still = stillEarlier;
  space.later.still = stillLater;
}

export function examinedOf(space: Workspace): usize {
  return changetype<usize>(space.examined);
}

export function recordsOf(space: Workspace): usize {
  return space.recordOf(0);
}
