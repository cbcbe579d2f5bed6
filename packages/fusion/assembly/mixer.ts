// The network that weighs hypotheses. It sees each with the hole's features, then again with the strongest response
// among its rivals, and scores it at the four 4x4 blocks of each quadrant.
import { featuresOf, holeFeatures } from './features';
import { MAX_HYPOTHESES } from './hypothesis';
import { lanesAt, powerOfTwo, setLanes, sumOf, times } from './lanes';
import { Layer, MAX_WIDTH, SUM_ONE, quantise, rectify } from './network';

/** A quadrant's 4x4 blocks in raster order, mirrored so that the first is at the macroblock's corner. */
export const NODES = 4;
/** Smaller weights are not worth their time. */
const LEAST_WEIGHT: f32 = 0.02;
const LOWEST_EXPONENT: f32 = -30;

const values = memory.data(MAX_WIDTH * 8, 16);
const pooled = memory.data(MAX_WIDTH * 8, 16);
const shared = memory.data(MAX_WIDTH * 16, 16);
const sums = memory.data(MAX_WIDTH * 16, 16);
const hidden = memory.data(MAX_HYPOTHESES * MAX_WIDTH * 8, 16);
const weights = memory.data(MAX_HYPOTHESES * NODES * 16, 16);

/** A hypothesis's weight at each node. At any node they sum to 1. */
@inline
export function weightsOf(index: i32): usize {
  return weights + index * NODES * 16;
}

/** A hypothesis's mean weight in each quadrant. */
export function quadrantWeights(index: i32): v128 {
  const nodes = weightsOf(index);
  const outer = f32x4.add(lanesAt(nodes, 0), lanesAt(nodes, 1));
  return times(f32x4.add(outer, f32x4.add(lanesAt(nodes, 2), lanesAt(nodes, 3))), 0.25);
}

export function hasWeight(index: i32): bool {
  return v128.any_true(quadrantWeights(index));
}

export function normalise(count: i32): void {
  for (let node = 0; node < NODES; node++) {
    let sum = f32x4.splat(0);
    for (let index = 0; index < count; index++) sum = f32x4.add(sum, lanesAt(weightsOf(index), node));
    const share = f32x4.div(f32x4.splat(1), sum);
    for (let index = 0; index < count; index++) {
      setLanes(weightsOf(index), node, f32x4.mul(lanesAt(weightsOf(index), node), share));
    }
  }
}

/** Turns scores, which are logarithms to base 2, into weights. */
function softmax(count: i32): void {
  for (let node = 0; node < NODES; node++) {
    let highest = lanesAt(weightsOf(0), node);
    for (let index = 1; index < count; index++) highest = f32x4.pmax(highest, lanesAt(weightsOf(index), node));
    for (let index = 0; index < count; index++) {
      const below = f32x4.sub(lanesAt(weightsOf(index), node), highest);
      setLanes(weightsOf(index), node, powerOfTwo(f32x4.pmax(below, f32x4.splat(LOWEST_EXPONENT))));
    }
  }
  normalise(count);
}

/** Drops the hypotheses that matter nowhere. Every node keeps one, whose weight is at least 1 / `count`. */
function prune(count: i32): void {
  for (let index = 0; index < count; index++) {
    const nodes = weightsOf(index);
    const outer = f32x4.pmax(lanesAt(nodes, 0), lanesAt(nodes, 1));
    const most = f32x4.pmax(outer, f32x4.pmax(lanesAt(nodes, 2), lanesAt(nodes, 3)));
    if (v128.any_true(f32x4.gt(most, f32x4.splat(LEAST_WEIGHT)))) continue;
    for (let node = 0; node < NODES; node++) setLanes(nodes, node, f32x4.splat(0));
  }
  normalise(count);
}

/** The hypothesis with the most weight. */
export function heaviest(count: i32): i32 {
  let best = 0;
  for (let index = 1; index < count; index++) {
    if (sumOf(quadrantWeights(index)) > sumOf(quadrantWeights(best))) best = index;
  }
  return best;
}

/** Gives all the weight to the heaviest hypothesis. */
export function keepBest(count: i32): void {
  const best = heaviest(count);
  for (let node = 0; node < count * NODES; node++) setLanes(weights, node, f32x4.splat(node / NODES === best ? 1 : 0));
}

@unmanaged
export class Mixer {
  readonly hole: Layer = new Layer();
  readonly first: Layer = new Layer();
  readonly rivals: Layer = new Layer();
  readonly second: Layer = new Layer();
  readonly scores: Layer = new Layer();

  /** Sets `weightsOf` for `count` hypotheses, from their features and the hole's. */
  weigh(count: i32): void {
    const width = this.first.outputs;
    quantise(holeFeatures, this.hole.inputs, values);
    this.hole.apply(values, this.hole.biases, shared);
    memory.fill(pooled, 0, width * 8);
    for (let index = 0; index < count; index++) {
      const response = hidden + index * width * 8;
      quantise(featuresOf(index), this.first.inputs, values);
      this.first.apply(values, shared, sums);
      rectify(sums, width, response);
      for (let pair = 0; pair < width >> 1; pair++) {
        setLanes(pooled, pair, i16x8.max_s(lanesAt(pooled, pair), lanesAt(response, pair)));
      }
    }
    this.rivals.apply(pooled, this.rivals.biases, shared);
    for (let index = 0; index < count; index++) {
      this.second.apply(hidden + index * width * 8, shared, sums);
      rectify(sums, this.second.outputs, values);
      this.scores.apply(values, this.scores.biases, sums);
      for (let node = 0; node < NODES; node++) {
        setLanes(weightsOf(index), node, times(f32x4.convert_i32x4_s(lanesAt(sums, node)), 1 / SUM_ONE));
      }
    }
    softmax(count);
    prune(count);
  }
}
