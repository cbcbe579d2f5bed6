// Writes each hole's blend into the picture, faded into the margins of the holes around it.
import { clip8, store8 } from '@framemend/kernels/assembly/simd';
import { descaled } from '@framemend/kernels/assembly/lanes';
import { MB_SIZE } from '../pictures/macroblock';
import { CHROMA_BYTES, LUMA_BYTES } from '../pictures/patch';
import { Scene } from '../pictures/scene';
import { Blends } from './blend';

/** Sums have this many fractional bits. */
const SUM_BITS = 6;

const sums = memory.data(MB_SIZE * MB_SIZE * 2, 16);

/** The shares of the macroblocks before, at and after a place, for each of `size` samples along it. */
function listFades(size: i32, fades: usize): void {
  for (let at = 0; at < size; at++) {
    const nearness = max<f32>(1 - (f32(min(at, size - 1 - at)) + 0.5) / f32(size / 2), 0);
    const share = i32(0.5 * nearness * 32767);
    store<i16>(fades + at * 2, at < size / 2 ? share : 0);
    store<i16>(fades + (size + at) * 2, 32767 - share);
    store<i16>(fades + (2 * size + at) * 2, at < size / 2 ? 0 : share);
  }
}

const lumaFades = memory.data(3 * MB_SIZE * 2, 16);
const chromaFades = memory.data(3 * MB_SIZE, 16);
listFades(MB_SIZE, lumaFades);
listFades(MB_SIZE / 2, chromaFades);

/** Adds the neighbour's share of its difference from `centre`. Where it has no samples its share is 0. */
function addNeighbour(centre: usize, neighbour: usize, size: i32, across: i32, down: i32): void {
  const fades = size === MB_SIZE ? lumaFades : chromaFades;
  const shifted = neighbour - down * size * 2 * size - across * size;
  const firstRow = down > 0 ? size / 2 : 0;
  const endRow = down < 0 ? size / 2 : size;
  for (let x = 0; x < size; x += 8) {
    const columnShares = v128.load(fades + ((across + 1) * size + x) * 2);
    if (!v128.any_true(columnShares)) continue;
    for (let y = firstRow; y < endRow; y++) {
      const shares = i16x8.q15mulr_sat_s(columnShares, v128.load16_splat(fades + ((down + 1) * size + y) * 2));
      const at = y * 2 * size + x;
      const difference = i16x8.sub(v128.load8x8_u(shifted + at), v128.load8x8_u(centre + at));
      const sum = sums + (y * size + x) * 2;
      v128.store(sum, i16x8.add(v128.load(sum), i16x8.q15mulr_sat_s(i16x8.shl(difference, SUM_BITS), shares)));
    }
  }
}

function overlapPlane(blends: Blends, hole: i32, plane: i32, isFaded: bool, scene: Scene): void {
  const current = scene.current;
  const mbX = scene.holeColumn(hole);
  const mbY = scene.holeRow(hole);
  const size = plane === 0 ? MB_SIZE : MB_SIZE / 2;
  const origin = plane === 0 ? current.luma : plane === 1 ? current.cb : current.cr;
  const step = plane === 0 ? current.stride : current.stride >> 1;
  const start = plane === 0 ? 0 : (LUMA_BYTES + (plane - 1) * CHROMA_BYTES) / 2;
  const offset = start + (size / 2) * (2 * size + 1);
  const centre = blends.samplesOf(hole) + offset;
  memory.fill(sums, 0, size * size * 2);
  for (let place = 0; place < 9 && isFaded; place++) {
    const across = (place % 3) - 1;
    const down = place / 3 - 1;
    const neighbour = scene.holeAt(mbX + across, mbY + down);
    if (neighbour < 0 || neighbour === hole) continue;
    addNeighbour(centre, blends.samplesOf(neighbour) + offset, size, across, down);
  }
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x += 8) {
      const change = descaled(v128.load(sums + (y * size + x) * 2), SUM_BITS);
      const samples = i16x8.add(v128.load8x8_u(centre + y * 2 * size + x), change);
      store8(origin + (mbY * size + y) * step + mbX * size + x, clip8(samples));
    }
  }
}

/** Fills the holes of `scene.current`. */
export function overlap(blends: Blends, isFaded: bool, scene: Scene): void {
  for (let hole = 0; hole < scene.holeCount; hole++) {
    for (let plane = 0; plane < 3; plane++) overlapPlane(blends, hole, plane, isFaded, scene);
  }
  scene.current.pad();
}
