// What the host calls: `Kernels` in src/kernels.ts describes each function.
import { LAYERS } from './blend/network';
import { placeStill } from './blend/candidates';
import { meanProducts } from './blend/products';
import { BANDS, Candidate, Coding, WIDTH } from './layout';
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

export function openWorkspace(arena: Arena, mbWidth: i32, mbHeight: i32): Workspace {
  arena.reset();
  return Workspace.open(arena, mbWidth, mbHeight);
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

export function tilesOf(space: Workspace): usize {
  return changetype<usize>(space.tiles);
}

export function featuresOf(space: Workspace): usize {
  return space.features;
}

export function compareWith(space: Workspace, truth: Image): void {
  placeStill(space, Candidate.COUNT, truth, 0);
  space.pyramid(Candidate.COUNT).split(space.tiles, 0);
}

const products = memory.data(16 * BANDS * (Candidate.COUNT + 1) * (Candidate.COUNT + 1), 16);

export function productsAt(space: Workspace, column: i32, row: i32): usize {
  for (let band = 0, at = products; band < BANDS; band++) {
    for (let first = 0; first <= Candidate.COUNT; first++) {
      for (let second = 0; second <= first; second++, at += 16) {
        const isPresent = space.isPresent(first) && space.isPresent(second);
        const plane = space.pyramid(first).level(band);
        v128.store(
          at,
          isPresent ? meanProducts(plane, space.pyramid(second).level(band), band, column, row) : f32x4.splat(0),
        );
      }
    }
  }
  return products;
}
