// Whether an intra picture shows the same scene as the damaged one before it. Only cells that are nearly right can say.
import { CELL_SIZE } from '../layout';
import { Image } from '../pictures/image';
import { Flow } from './flow';
import { Search, mismatch } from './search';

/** A cell is asked if its expected mean squared error is below this, and it changes by more when it is moved a little. */
const NEARLY_RIGHT: f32 = 20;
const SHIFT = 2;
/** It is recognised if the other picture matches it better than this share of that change. */
const BETTER: f32 = 0.5;
/** About this many cells are looked at. With fewer than the least that can be asked, nothing is known. */
const LOOKED_AT = 400;
const LEAST_ASKED = 12;

export const UNKNOWN: f32 = -1;

/** The share of the cells asked that are found in `witness` near where `flow` leads, or `UNKNOWN`. */
export function recognisedShare(search: Search, image: Image, witness: Image, flow: Flow): f32 {
  const grid = flow.grid;
  const luma = image.plane(0);
  const step = max(i32(sqrt(f32(grid.cells) / f32(LOOKED_AT))), 1);
  let asked = 0;
  let recognised = 0;
  search.between(luma, witness.plane(0), witness.time - image.time);
  for (let row = step >> 1; row < grid.rows; row += step) {
    for (let column = step >> 1; column < grid.columns; column += step) {
      if (image.cell(grid.cellAt(column, row)).error > NEARLY_RIGHT) continue;
      const corner = luma.at<u8>(column * CELL_SIZE - CELL_SIZE / 2, row * CELL_SIZE - CELL_SIZE / 2);
      const change = mismatch(corner, corner + SHIFT * (luma.stride + 1), luma.stride);
      if (change < NEARLY_RIGHT) continue;
      search.begin(column, row, flow.at(column, row));
      search.descend();
      asked++;
      if (search.error < BETTER * change) recognised++;
    }
  }
  return asked < LEAST_ASKED ? UNKNOWN : f32(recognised) / f32(asked);
}
