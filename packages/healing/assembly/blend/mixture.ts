// Adds the weighted candidates to the picture.
import { descaled } from '@framemend/kernels/assembly/lanes';
import { clip8, store8 } from '@framemend/kernels/assembly/simd';
import { BANDS, CELL_SIZE, Candidate, SIGNAL_BITS, TILE_COLUMNS, TILE_ROWS } from '../layout';
import { DAMAGED } from '../pictures/image';
import { Workspace } from '../workspace';
import { ROW_BYTES } from './weights';

const MB_SIZE = 16;
const MAX_SAMPLE = 255 << SIGNAL_BITS;

/** For each level and each eight values across a tile: the bytes of the row of weights that they take. */
const spreads = memory.data(16 * BANDS * TILE_COLUMNS, 16);
for (let level = 0; level < BANDS; level++) {
  for (let byte = 0; byte < (16 * TILE_COLUMNS) >> level; byte++) {
    store<u8>(spreads + 16 * TILE_COLUMNS * level + byte, 2 * ((byte >> 1) / (CELL_SIZE >> level)) + (byte & 1));
  }
}

/** Sums one band of a row of a tile's cells. */
function mixRow(space: Workspace, level: i32, column: i32, row: i32, weights: usize): void {
  const size = CELL_SIZE >> level;
  const sum = space.pyramid(Candidate.COUNT).level(level);
  const start = sum.at<i16>(column * size, row * size);
  const stride = sum.stride;
  for (let y = 0; y < size; y++)
    for (let x = 0; x < 16 * size; x += 16) v128.store(start + y * stride + x, i16x8.splat(0));
  for (let candidate = 0; candidate < Candidate.COUNT; candidate++) {
    if (!space.isPresent(candidate)) continue;
    const gap = space.pyramid(candidate).level(level).origin - sum.origin;
    const shares = v128.load(weights + 16 * (level * Candidate.COUNT + candidate));
    for (let x = 0; x < 16 * size; x += 16) {
      const share = i8x16.swizzle(shares, v128.load(spreads + 16 * TILE_COLUMNS * level + x));
      if (!v128.any_true(share)) continue;
      for (let at = start + x, end = at + size * stride; at < end; at += stride) {
        v128.store(at, i16x8.add(v128.load(at), i16x8.q15mulr_sat_s(v128.load(at + gap), share)));
      }
    }
  }
}

function changeMacroblock(space: Workspace, index: i32, mbX: i32, mbY: i32): void {
  const size = MB_SIZE >> min(index, 1);
  const sum = space.pyramid(Candidate.COUNT).level(min(index, 1));
  const plane = space.image.plane(index);
  const change = space.image.change(index);
  for (let y = mbY * size; y < (mbY + 1) * size; y++) {
    for (let x = mbX * size; x < (mbX + 1) * size; x += 8) {
      const samples = i16x8.shl(v128.load8x8_u(plane.at<u8>(x, y)), SIGNAL_BITS);
      const changed = i16x8.add(samples, v128.load(sum.at<i16>(x, y)));
      const bounded = i16x8.min_s(i16x8.max_s(changed, i16x8.splat(0)), i16x8.splat(i16(MAX_SAMPLE)));
      v128.store(change.at<i16>(x, y), i16x8.sub(bounded, samples));
      store8(plane.at<u8>(x, y), clip8(descaled(bounded, SIGNAL_BITS)));
    }
  }
}

/** Changes the damaged macroblocks of one plane, whose candidates are split into bands. */
export function applyMixture(space: Workspace, index: i32): void {
  const tiles = space.tiles;
  const image = space.image;
  const first = min(index, 1);
  const sum = space.pyramid(Candidate.COUNT);
  sum.clearAfter(first);
  for (let line = 0; line < tiles.count * TILE_ROWS; line++) {
    const tile = line / TILE_ROWS;
    for (let level = first; level < BANDS; level++) {
      mixRow(space, level, tiles.column(tile), tiles.row(tile) + (line % TILE_ROWS), space.weights + line * ROW_BYTES);
    }
  }
  sum.join(tiles, first);
  image.change(index).clear();
  for (let tile = 0; tile < tiles.count; tile++) {
    const row = tiles.row(tile);
    for (
      let column = tiles.column(tile);
      column < min(tiles.column(tile) + TILE_COLUMNS, space.grid.columns);
      column += 2
    ) {
      if (image.cell(space.grid.cellAt(column, row)).has(DAMAGED))
        changeMacroblock(space, index, column >> 1, row >> 1);
    }
  }
  image.plane(index).pad<u8>();
  image.change(index).pad<i16>();
}
