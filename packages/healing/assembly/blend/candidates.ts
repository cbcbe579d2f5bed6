// Writes each candidate's difference from the picture into the first level of its pyramid.
import { descaled } from '@framemend/kernels/assembly/lanes';
import { clip8, store8 } from '@framemend/kernels/assembly/simd';
import { CELL_SIZE, Candidate, Coding, SIGNAL_BITS } from '../layout';
import { LANDED, supportOf } from '../motion/flow';
import { BACKWARD, CONCEALED, FORWARD, Image } from '../pictures/image';
import { Plane } from '../pictures/plane';
import { Side, Workspace } from '../workspace';
import { TILE_HEIGHT, TILE_WIDTH } from './pyramid';
import { BLOCK_BYTES, fetchCell } from './warp';

const ONE: f32 = 32767;

const block = memory.data(BLOCK_BYTES, 16);
const sum = memory.data(BLOCK_BYTES, 16);
const zeros = memory.data(8);

@inline
function samplesAt(at: usize): v128 {
  return i16x8.shl(v128.load8x8_u(at), SIGNAL_BITS);
}

/** Stores a fetched cell, less the same cell of `own` if that is given. */
function putCell(to: Plane, from: usize, own: Plane | null, isChroma: bool, column: i32, row: i32): void {
  const size = CELL_SIZE >> i32(isChroma);
  const stride = to.stride;
  const ownStride = own ? own.stride : 0;
  let samples = own ? own.at<u8>(column * size, row * size) : zeros;
  let at = to.at<i16>(column * size, row * size);
  for (const end = from + 16 * size; from < end; from += 16, at += stride, samples += ownStride) {
    const values = i16x8.sub(v128.load(from), samplesAt(samples));
    if (isChroma) store8(at, values);
    else v128.store(at, values);
  }
}

/** `source` as it lies, less the picture. Without a source, nothing less the picture. */
export function placeStill(space: Workspace, candidate: i32, source: Image | null, index: i32): void {
  const level = min(index, 1);
  const tiles = space.tiles;
  const to = space.pyramid(candidate).level(level);
  const own = space.image.plane(index);
  const gap = source ? source.plane(index).origin - own.origin : 0;
  const kept = i16x8.splat(source ? -1 : 0);
  for (let tile = 0; tile < tiles.count; tile++) {
    const left = (tiles.column(tile) * CELL_SIZE) >> level;
    const top = (tiles.row(tile) * CELL_SIZE) >> level;
    for (let y = top; y < top + (TILE_HEIGHT >> level); y++) {
      let at = to.at<i16>(left, y);
      for (let from = own.at<u8>(left, y), end = from + (TILE_WIDTH >> level); from < end; from += 8, at += 16) {
        v128.store(at, i16x8.sub(v128.and(samplesAt(from + gap), kept), samplesAt(from)));
      }
    }
  }
}

export function placeWitness(space: Workspace, candidate: Candidate, side: Side, index: i32): void {
  const tiles = space.tiles;
  const to = space.pyramid(candidate).level(min(index, 1));
  const source = changetype<Image>(side.witness).plane(index);
  for (let place = 0; place < tiles.cells; place++) {
    const column = tiles.columnOf(place);
    const row = tiles.rowOf(place);
    fetchCell<u8>(block, source, index > 0, column, row, side.flow.at(column, row));
    putCell(to, block, space.image.plane(index), index > 0, column, row);
  }
}

/** Adds `share` of a witness's correction to `sum`. */
function addCarried(side: Side, share: f32, index: i32, column: i32, row: i32): void {
  const witness = side.witness;
  if (share === 0 || !witness || !witness.isChanged) return;
  fetchCell<i16>(block, witness.change(index), index > 0, column, row, side.flow.at(column, row));
  const factor = i16x8.splat(i16(share * ONE));
  for (let at = 0; at < BLOCK_BYTES; at += 16) {
    v128.store(sum + at, i16x8.add(v128.load(sum + at), i16x8.q15mulr_sat_s(v128.load(block + at), factor)));
  }
}

/** The later witness's share of a cell's error. A picture that was predicted from both has its error from both. */
function laterShare(space: Workspace, number: i32): f32 {
  const earlier = space.earlier.witness;
  const later = space.later.witness;
  if (!later || !earlier) return later ? 1 : 0;
  const image = space.image;
  if (image.coding !== Coding.B && !earlier.isChanged) return 1;
  const cell = image.cell(number);
  if (!cell.has(CONCEALED) && cell.has(FORWARD) !== cell.has(BACKWARD)) return cell.has(FORWARD) ? 1 : 0;
  return (image.time - earlier.time) / (later.time - earlier.time);
}

/** The side from which a picture that predicts only from the past is corrected. */
@inline
export function leadingSide(space: Workspace): Side {
  return space.seesAhead ? space.later : space.earlier;
}

/** Marks the cells that no vector links to the leading witness, since it is intra there or they are. */
export function findDirect(space: Workspace): void {
  const grid = space.grid;
  const side = leadingSide(space);
  const source = space.seesAhead ? changetype<Image>(space.later.witness) : space.image;
  for (let row = 0, number = 0; row < grid.rows; row++) {
    for (let column = 0; column < grid.columns; column++, number++) {
      const entry = side.flow.get(number);
      const cell = source.cell(source === space.image ? number : grid.cellBeyond(column, row, entry));
      store<bool>(
        space.direct + number,
        space.image.coding !== Coding.B && supportOf(entry) < LANDED && !cell.has(FORWARD | BACKWARD),
      );
    }
  }
}

/** It takes the flows as they are before any search: damage would mislead that into hiding it. */
export function placeCarried(space: Workspace, index: i32): void {
  const tiles = space.tiles;
  const to = space.pyramid(Candidate.Carried).level(min(index, 1));
  const lead = leadingSide(space);
  for (let place = 0; place < tiles.cells; place++) {
    const column = tiles.columnOf(place);
    const row = tiles.rowOf(place);
    const number = space.grid.cellAt(column, row);
    if (load<bool>(space.direct + number)) {
      fetchCell<u8>(block, changetype<Image>(lead.witness).plane(index), index > 0, column, row, lead.flow.get(number));
      putCell(to, block, space.image.plane(index), index > 0, column, row);
      continue;
    }
    if (space.later.witness && !space.seesAhead) {
      fetchCell<u8>(
        sum,
        changetype<Image>(space.later.witness).plane(index),
        index > 0,
        column,
        row,
        space.later.flow.get(number),
      );
      fetchCell<u8>(
        block,
        changetype<Image>(space.earlier.witness).plane(index),
        index > 0,
        column,
        row,
        space.earlier.flow.get(number),
      );
      for (let at = 0; at < BLOCK_BYTES; at += 16)
        v128.store(sum + at, i16x8.sub(v128.load(sum + at), v128.load(block + at)));
      putCell(to, sum, null, index > 0, column, row);
      continue;
    }
    const share = laterShare(space, number);
    for (let at = 0; at < BLOCK_BYTES; at += 16) v128.store(sum + at, i16x8.splat(0));
    addCarried(space.later, share, index, column, row);
    addCarried(space.earlier, 1 - share, index, column, row);
    putCell(to, sum, null, index > 0, column, row);
  }
}

/** Makes `template` from the luma of `Carried`, before that is split into bands. */
export function makeTemplate(space: Workspace): void {
  const tiles = space.tiles;
  const template = space.template;
  const carried = space.pyramid(Candidate.Carried).level(0);
  template.copy(space.image.plane(0));
  for (let tile = 0; tile < tiles.count; tile++) {
    for (let y = tiles.row(tile) * CELL_SIZE, bottom = y + TILE_HEIGHT; y < bottom; y++) {
      for (let x = tiles.column(tile) * CELL_SIZE, right = x + TILE_WIDTH; x < right; x += 8) {
        const at = template.at<u8>(x, y);
        store8(at, clip8(i16x8.add(v128.load8x8_u(at), descaled(v128.load(carried.at<i16>(x, y)), SIGNAL_BITS))));
      }
    }
  }
}
