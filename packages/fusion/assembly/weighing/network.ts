// Small fully connected networks in fixed point. They run on four inputs at once, one in each 32-bit lane: a vector
// holds two 16-bit values of each.
import { SUM_ONE, VALUE_ONE, WEIGHT_BITS, interleave } from '@framemend/kernels/assembly/fixed-point';
import { lanesAt, setLanes, times, toIntegers } from '@framemend/kernels/assembly/lanes';
import { reserve } from '../memory';

/** Sets one of a layer's inputs from a float vector. */
export function setInput(values: usize, index: i32, floats: v128): void {
  const whole = toIntegers(times(floats, VALUE_ONE));
  const half = i32x4.splat(0xffff << (16 * (index & 1)));
  setLanes(values, index >> 1, v128.bitselect(interleave(whole, whole), lanesAt(values, index >> 1), half));
}

/** The first lane of one of a layer's inputs. */
export function firstQuadrantOf(values: usize, index: i32): f32 {
  return f32(load<i16>(values + (index >> 1) * 16 + (index & 1) * 2)) / VALUE_ONE;
}

/** One of a layer's sums, as floats. */
@inline
export function outputAt(sums: usize, index: i32): v128 {
  return times(f32x4.convert_i32x4_s(lanesAt(sums, index)), 1 / SUM_ONE);
}

/** Turns a layer's sums into the next one's input; negative ones become 0. */
export function rectify(sums: usize, count: i32, values: usize): void {
  for (let pair = 0; pair < count >> 1; pair++) {
    const first = i32x4.shr_s(lanesAt(sums, 2 * pair), WEIGHT_BITS);
    const second = i32x4.shr_s(lanesAt(sums, 2 * pair + 1), WEIGHT_BITS);
    setLanes(values, pair, i16x8.max_s(interleave(first, second), i16x8.splat(0)));
  }
}

@unmanaged
export class Layer {
  /** An even number. */
  readonly inputs: i32;
  /** A multiple of 8. */
  readonly outputs: i32;
  /** A vector for each output. */
  readonly biases: usize;
  /** Room for its input. */
  readonly values: usize;
  /** For each group of 8 outputs, for each pair of inputs, for each output: two 16-bit weights. */
  private readonly weights: usize;
  private readonly sums: usize;

  /** Reads a layer as src/networks.ts describes it. */
  constructor(stored: usize) {
    const inputs = i32(load<u16>(stored));
    const outputs = i32(load<u16>(stored, 2));
    const biases = reserve(outputs * 16);
    for (let output = 0; output < outputs; output++)
      setLanes(biases, output, v128.load32_splat(stored + output * 4, 4));
    this.inputs = inputs;
    this.outputs = outputs;
    this.biases = biases;
    this.values = reserve(inputs * 8);
    this.weights = stored + 4 + outputs * 4;
    this.sums = reserve(outputs * 16);
  }

  /** Where the next layer is stored. */
  get end(): usize {
    return this.weights + this.inputs * this.outputs * 2;
  }

  /** Returns its sums, which last until the next call: `start` + the weights times `values`. */
  apply(values: usize, start: usize): usize {
    const valuesEnd = values + this.inputs * 8;
    let weights = this.weights;
    let sums = this.sums;
    for (const end = sums + this.outputs * 16; sums < end; sums += 128, start += 128) {
      let sum0 = v128.load(start);
      let sum1 = v128.load(start, 16);
      let sum2 = v128.load(start, 32);
      let sum3 = v128.load(start, 48);
      let sum4 = v128.load(start, 64);
      let sum5 = v128.load(start, 80);
      let sum6 = v128.load(start, 96);
      let sum7 = v128.load(start, 112);
      for (let at = values; at < valuesEnd; at += 16, weights += 32) {
        const pair = v128.load(at);
        sum0 = i32x4.add(sum0, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights)));
        sum1 = i32x4.add(sum1, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 4)));
        sum2 = i32x4.add(sum2, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 8)));
        sum3 = i32x4.add(sum3, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 12)));
        sum4 = i32x4.add(sum4, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 16)));
        sum5 = i32x4.add(sum5, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 20)));
        sum6 = i32x4.add(sum6, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 24)));
        sum7 = i32x4.add(sum7, i32x4.dot_i16x8_s(pair, v128.load32_splat(weights, 28)));
      }
      v128.store(sums, sum0);
      v128.store(sums, sum1, 16);
      v128.store(sums, sum2, 32);
      v128.store(sums, sum3, 48);
      v128.store(sums, sum4, 64);
      v128.store(sums, sum5, 80);
      v128.store(sums, sum6, 96);
      v128.store(sums, sum7, 112);
    }
    return this.sums;
  }
}
