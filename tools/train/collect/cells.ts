// Samples for the networks of packages/healing: squares of cells, each cell with its features and with a few numbers
// from which the error that any weights would leave follows. Training so never touches a sample of video.
import type { OutputPicture, Plane } from '@framemend/bitstream-model';
import * as layout from '../../../packages/healing/assembly/layout.js';
import type { Workspace } from '../../../packages/healing/src/workspace.js';
import type { Random } from '../random.js';
import type { Sample } from './records.js';

const {
  Band,
  Candidate,
  CANDIDATE_BYTES,
  CELL_SIZE,
  FEATURES,
  RECORD_BYTES,
  RECORD_FEATURES,
  SIGNAL_BITS,
  VALUE_BITS,
} = layout;

/** In cells. */
const SQUARE = 24;
/** The candidates, then the truth. */
const SIGNALS = Candidate.Count + 1;
const TRIANGLE = (SIGNALS * (SIGNALS + 1)) / 2;
const SAMPLES = CELL_SIZE * CELL_SIZE;
/** Where each band's coefficients end, after `transform`. */
const BAND_ENDS = [48, 63, 64];

export const CELL_CONSTANTS = {
  square: SQUARE,
  featureOne: 12,
  factorOne: 64,
  width: layout.WIDTH,
  scales: layout.SCALES,
  outputsPerBand: layout.OUTPUTS_PER_BAND,
  errorOutput: layout.ERROR_OUTPUT,
  errorFeature: layout.CELL_FEATURES + layout.CellFeature.Error,
};

const samples = new Float32Array(SAMPLES);
const coefficients = new Float32Array(SIGNALS * SAMPLES);
const lower = new Float64Array(TRIANGLE);

/** Haar's transform of `samples`, finest details first. The squares of the coefficients sum to their mean square. */
function transform(to: number): void {
  for (let size = CELL_SIZE / 2; size >= 1; size /= 2) {
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const at = 4 * y * size + 2 * x;
        const a = samples[at];
        const b = samples[at + 1];
        const c = samples[at + 2 * size];
        const d = samples[at + 2 * size + 1];
        coefficients[to++] = (a - b + c - d) / 4 / size;
        coefficients[to++] = (a + b - c - d) / 4 / size;
        coefficients[to++] = (a - b - c + d) / 4 / size;
        samples[y * size + x] = (a + b + c + d) / 4;
      }
    }
  }
  coefficients[to] = samples[0];
}

/** Cholesky's factor of the products of the signals in one band. Unlike them, it can be rounded. */
function factorise(band: number, factors: Int16Array, to: number): void {
  const [first, end] = [BAND_ENDS[band - 1] ?? 0, BAND_ENDS[band]];
  for (let row = 0, at = 0; row < SIGNALS; row++) {
    for (let column = 0, own = at; column <= row; column++, at++) {
      const other = (column * (column + 1)) / 2;
      let product = 0;
      for (let k = first; k < end; k++) product += coefficients[row * SAMPLES + k] * coefficients[column * SAMPLES + k];
      let rest = product;
      for (let k = 0; k < column; k++) rest -= lower[own + k] * lower[other + k];
      if (column === row) lower[at] = rest > 1e-6 * product ? Math.sqrt(rest) : 0;
      else lower[at] = lower[other + column] ? rest / lower[other + column] : 0;
      factors[to + at] = Math.round(lower[at] * CELL_CONSTANTS.factorOne);
    }
  }
}

function describeCell(
  record: Int16Array,
  truth: Plane,
  corner: number,
  isMade: boolean,
  features: Uint8Array,
  factors: Int16Array,
): void {
  const one = 1 << SIGNAL_BITS;
  for (let signal = 0; signal < SIGNALS; signal++) {
    const isTruth = signal === Candidate.Count;
    // `Blank` is the picture's negative, so the truth's difference from the picture is their sum.
    const start = ((isTruth ? Candidate.Blank : signal) * CANDIDATE_BYTES) / 2;
    for (let at = 0; at < SAMPLES; at++)
      samples[at] = record[start + at] / one + (isTruth ? truth.data[corner + (at >> 3) * truth.stride + (at & 7)] : 0);
    transform(signal * SAMPLES);
  }
  // The bands in which `weigh` gives `Blank` no weight.
  coefficients.fill(0, Candidate.Blank * SAMPLES + (isMade ? 0 : SAMPLES - 1), (Candidate.Blank + 1) * SAMPLES);
  for (let band = 0; band < Band.Count; band++) factorise(band, factors, band * TRIANGLE);
  const { featureOne } = CELL_CONSTANTS;
  for (let feature = 0; feature < features.length; feature++) {
    features[feature] = Math.min(
      (record[RECORD_FEATURES / 2 + feature] * featureOne + (1 << (VALUE_BITS - 1))) >> VALUE_BITS,
      255,
    );
  }
}

/** How many cells of the picture in hand were examined. */
export function examinedCount({ engine: { kernels, memory }, address }: Workspace): number {
  return new Uint32Array(memory.buffer, kernels.examinedOf(address), 1)[0];
}

/**
 * The examined cells in one square of a picture, which is the likelier taken the more of them it has. `share` is how
 * much of the picture each stands for.
 */
export function sampleCells(
  picture: OutputPicture,
  workspace: Workspace,
  truth: Plane,
  random: Random,
): { square: Sample; cells: Sample } {
  const { kernels, memory } = workspace.engine;
  const [count, address] = new Uint32Array(memory.buffer, kernels.examinedOf(workspace.address), 2);
  const places = new Uint16Array(memory.buffer, address, 2 * count);
  const { width, height } = picture.macroblocks;
  const centre = random.integer(0, count - 1);
  const [left, top] = [2 * width, 2 * height].map((cells, axis) =>
    Math.max(Math.min((places[2 * centre + axis] - SQUARE / 2) & ~1, cells - SQUARE), 0),
  );
  const slots: number[] = [];
  for (let slot = 0; slot < count; slot++) {
    if ((places[2 * slot] - left) >>> 0 < SQUARE && (places[2 * slot + 1] - top) >>> 0 < SQUARE) slots.push(slot);
  }

  const features = new Uint8Array(slots.length * FEATURES);
  const factors = new Int16Array(slots.length * Band.Count * TRIANGLE);
  const records = kernels.recordsOf(workspace.address);
  slots.forEach((slot, index) => {
    const record = new Int16Array(memory.buffer, records + slot * RECORD_BYTES, RECORD_BYTES / 2);
    const corner = CELL_SIZE * (places[2 * slot + 1] * truth.stride + places[2 * slot]);
    describeCell(
      record,
      truth,
      corner,
      picture.type === 'lost',
      features.subarray(index * FEATURES, (index + 1) * FEATURES),
      factors.subarray(index * Band.Count * TRIANGLE),
    );
  });
  return {
    square: {
      count: [Float32Array.of(slots.length)],
      share: [Float32Array.of(count / slots.length / (4 * width * height))],
    },
    cells: {
      features: [features, FEATURES],
      factors: [factors, Band.Count, TRIANGLE],
      place: [Int16Array.from(slots, (slot) => (places[2 * slot + 1] - top) * SQUARE + places[2 * slot] - left)],
    },
  };
}
