// Samples for the networks of packages/healing: squares of cells, each cell with its features and with a few numbers
// from which the error that any weights would leave follows. Training so never touches a sample of video.
import { isDamagedAt } from '@framemend/bitstream-model';
import type { OutputPicture, Plane } from '@framemend/bitstream-model';
import * as layout from '../../../packages/healing/assembly/layout.js';
import type { Workspace } from '../../../packages/healing/src/workspace.js';
import type { Random } from '../random.js';
import type { Sample } from './records.js';

const { BANDS, CELL_SIZE, FEATURES, TILE_CELLS, TILE_COLUMNS, TILE_ROWS, VALUE_BITS } = layout;

/** In cells. */
const SQUARE = 24;
/** Of this many squares at random, one is taken: the likelier, the more error it has. */
const TRIES = 8;
/** The candidates and the truth. */
const SIGNALS = layout.Candidate.COUNT + 1;
const TRIANGLE = (SIGNALS * (SIGNALS + 1)) / 2;
const GROUP = 4;

export const CELL_CONSTANTS = {
  featureOne: 12,
  factorOne: 64,
  width: layout.WIDTH,
  scales: layout.SCALES,
  outputsPerBand: layout.OUTPUTS_PER_BAND,
  errorOutput: layout.ERROR_OUTPUT,
};

const lower = new Float64Array(TRIANGLE);

/** Cholesky's factor of a lower triangle of products, which lie `GROUP` apart. Unlike them, it can be rounded. */
function factorise(products: Float32Array, start: number, factors: Int16Array, to: number): void {
  for (let row = 0, at = 0; row < SIGNALS; row++) {
    for (let column = 0, own = at; column <= row; column++, at++) {
      const other = (column * (column + 1)) / 2;
      let rest = products[start + GROUP * at];
      for (let k = 0; k < column; k++) rest -= lower[own + k] * lower[other + k];
      if (column === row) lower[at] = rest > 1e-5 * products[start + GROUP * at] ? Math.sqrt(rest) : 0;
      else lower[at] = lower[other + column] ? rest / lower[other + column] : 0;
      factors[to + at] = Math.round(Math.max(Math.min(lower[at] * CELL_CONSTANTS.factorOne, 32767), -32767));
    }
  }
}

/** Copies one cell's features, which lie in pairs, into bytes. */
function shorten(stored: Int16Array, start: number, bytes: Uint8Array, to: number): void {
  const [count, one, bits] = [FEATURES, CELL_CONSTANTS.featureOne, VALUE_BITS];
  for (let feature = 0; feature < count; feature++) {
    const value = stored[start + (feature >> 1) * 2 * GROUP + (feature & 1)];
    bytes[to + feature] = Math.min((value * one + (1 << (bits - 1))) >> bits, 255);
  }
}

function squareError({ data, stride, width, height }: Plane, truth: Plane, left: number, top: number): number {
  let sum = 0;
  for (let y = Math.max(top * CELL_SIZE, 0); y < Math.min((top + SQUARE) * CELL_SIZE, height); y += 3) {
    for (let x = Math.max(left * CELL_SIZE, 0); x < Math.min((left + SQUARE) * CELL_SIZE, width); x += 3) {
      sum += (data[y * stride + x] - truth.data[y * truth.stride + x]) ** 2;
    }
  }
  return sum;
}

/** One square of a picture that has just been examined. `share` is how much of the picture it stands for. */
export function sampleCells(picture: OutputPicture, workspace: Workspace, truth: Plane, random: Random): Sample {
  const { kernels, memory } = workspace.engine;
  kernels.compareWith(workspace.address, workspace.imageOf({ ...picture, planes: [truth] }));
  const [count, places] = new Uint32Array(memory.buffer, kernels.tilesOf(workspace.address), 2);
  const tiles = new Uint16Array(memory.buffer, places, 2 * count);
  const { macroblocks } = picture;

  const squares = Array.from({ length: TRIES }, () => {
    const tile = random.integer(0, count - 1);
    const inside = (place: number, cells: number): number => Math.max(Math.min(place, cells - SQUARE), 0);
    const left = inside(
      tiles[2 * tile] - TILE_COLUMNS,
      Math.ceil((2 * macroblocks.width) / TILE_COLUMNS) * TILE_COLUMNS,
    );
    const top = inside(tiles[2 * tile + 1] - SQUARE / 2, 2 * macroblocks.height);
    return { left, top, error: squareError(picture.planes[0], truth, left, top) + 1 };
  });
  const mean = squares.reduce((sum, { error }) => sum + error, 0) / TRIES;
  let drawn = random.between(0, 2 * TRIES * mean);
  const { left, top, error } = squares.find((square) => (drawn -= square.error + mean) < 0) ?? squares[0];

  const features = new Uint8Array(SQUARE * SQUARE * FEATURES);
  const factors = new Int16Array(SQUARE * SQUARE * BANDS * TRIANGLE);
  /** 1 for a cell that the network sees, 2 for one that it also changes. */
  const roles = new Uint8Array(SQUARE * SQUARE);
  const stored = new Int16Array(memory.buffer, kernels.featuresOf(workspace.address));
  let seen = 0;
  for (let place = 0; place < count * TILE_CELLS; place += GROUP) {
    const tile = Math.floor(place / TILE_CELLS);
    const column = tiles[2 * tile] + (place % TILE_COLUMNS);
    const row = tiles[2 * tile + 1] + (Math.floor(place / TILE_COLUMNS) % TILE_ROWS);
    if (column < left || column >= left + SQUARE || row < top || row >= top + SQUARE) continue;
    const products = new Float32Array(memory.buffer, kernels.productsAt(workspace.address, column, row));
    for (let lane = 0; lane < GROUP; lane++, seen++) {
      const cell = (row - top) * SQUARE + column - left + lane;
      const mbX = (column + lane) >> 1;
      roles[cell] = mbX < macroblocks.width && isDamagedAt(macroblocks, (row >> 1) * macroblocks.width + mbX) ? 2 : 1;
      shorten(stored, place * FEATURES + 2 * lane, features, cell * FEATURES);
      for (let band = 0; band < BANDS; band++)
        factorise(products, band * TRIANGLE * GROUP + lane, factors, (cell * BANDS + band) * TRIANGLE);
    }
  }
  const share = (((count * TILE_CELLS) / (4 * macroblocks.state.length)) * 2 * mean) / (error + mean) / seen;
  return {
    features: [features, SQUARE, SQUARE, FEATURES],
    factors: [factors, SQUARE, SQUARE, BANDS, TRIANGLE],
    roles: [roles, SQUARE, SQUARE],
    share: [Float32Array.of(share)],
  };
}
