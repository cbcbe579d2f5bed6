// The last stage. A network says how much of each correction to add, given how sure the blend was.
import { clip8, store8 } from '@framemend/kernels/assembly/simd';
import { SUMMARY_FEATURES, blendOf, summaryOf } from './blend';
import { countSides, enterHole, hasDeepHole, surroundings } from './border';
import { SHARED_CORRECTIONS, SIGNAL_BITS, meanMismatch, prepareCorrections, signalOf } from './corrections';
import { quadrantPowers } from './errors';
import { Field } from './field';
import { current, stride } from './frame';
import { FACTOR_BITS, Grid, factors, setNodes } from './grid';
import { descaled, lanesAt, logarithm, setLanes, times } from './lanes';
import { CORRECTIONS, prepareLumaCorrections } from './luma-corrections';
import { NODES } from './mixer';
import { Layer, MAX_WIDTH, SUM_ONE, quantise, rectify } from './network';
import { options } from './options';
import { CHROMA_BYTES, LUMA_BYTES, MARGIN, fetchChroma } from './patch';
import { resultOf } from './results';
import { MB_SIZE, holeColumn, holeCount, holeRow } from './scene';

const FINISH_FEATURES = SUMMARY_FEATURES + CORRECTIONS;

const MAX_GAIN: f32 = 1.99;
/** Fractional bits of a signal times its gain, of which only the high half is kept. */
const SUM_BITS = SIGNAL_BITS + FACTOR_BITS - 15;

export const finishLayers: StaticArray<Layer> = [new Layer(), new Layer(), new Layer()];
/** The network's input. */
export const finishFeatures = memory.data(FINISH_FEATURES * 8, 16);

const lumaGrid = new Grid(MB_SIZE, MB_SIZE);
const chromaGrid = new Grid(MB_SIZE / 2, MB_SIZE / 2);
const offsets = new Field();
const powers = memory.data(CORRECTIONS * 16, 16);
const values = memory.data(MAX_WIDTH * 8, 16);
const gains = memory.data(MAX_WIDTH * 16, 16);
const changes = memory.data(MB_SIZE * MB_SIZE * 2, 16);

/** Interpolates the mean mismatch of the holes that have received sides. */
export function measureOffsets(): void {
  offsets.present = false;
  for (let hole = 0; hole < holeCount; hole++) {
    const mbX = holeColumn(hole);
    const mbY = holeRow(hole);
    if (countSides(mbX, mbY) === 0) continue;
    const corner = current.luma + (mbY * MB_SIZE - MARGIN) * stride + mbX * MB_SIZE - MARGIN;
    offsets.offer(2 * mbX, 2 * mbY, f32x4(meanMismatch(corner, stride, blendOf(hole), mbX, mbY), 0, 0, 0), 1);
  }
  if (hasDeepHole()) offsets.complete();
}

/** Makes the luma's corrections and `finishFeatures`. */
export function prepareFinish(hole: i32): void {
  const mbX = holeColumn(hole);
  const mbY = holeRow(hole);
  enterHole(mbX, mbY);
  fetchChroma(surroundings, current, i32x4.splat(0));
  prepareCorrections(surroundings, blendOf(hole), MB_SIZE, mbX, mbY);
  prepareLumaCorrections(hole, f32x4.extract_lane(offsets.at(2 * mbX, 2 * mbY), 0));
  for (let correction = 0; correction < CORRECTIONS; correction++) {
    setLanes(powers, correction, logarithm(quadrantPowers(signalOf(correction)), f32(1 << (2 * SIGNAL_BITS - 2))));
  }
  memory.copy(finishFeatures, summaryOf(hole), SUMMARY_FEATURES * 8);
  quantise(powers, CORRECTIONS, finishFeatures + SUMMARY_FEATURES * 8);
}

function chooseGains(): void {
  for (let index = 0; index < finishLayers.length; index++) {
    const layer = unchecked(finishLayers[index]);
    if (index > 0) rectify(gains, layer.inputs, values);
    layer.apply(index > 0 ? values : finishFeatures, layer.biases, gains);
  }
  const limit = f32x4.splat(options.finish ? MAX_GAIN : 0);
  for (let node = 0; node < CORRECTIONS * NODES; node++) {
    const gain = times(f32x4.convert_i32x4_s(lanesAt(gains, node)), 1 / SUM_ONE);
    setLanes(gains, node, f32x4.pmin(f32x4.pmax(gain, f32x4.neg(limit)), limit));
  }
}

function correctPlane(plane: usize, grid: Grid, corrections: i32, result: usize): void {
  const size = grid.size;
  const centre = plane + (size / 2) * (size * 4 + 2);
  memory.fill(changes, 0, size * size * 2);
  for (let correction = 0; correction < corrections; correction++) {
    if (!v128.any_true(lanesAt(powers, correction))) continue;
    setNodes(gains + correction * NODES * 16);
    grid.spread();
    for (let at = 0, signal = signalOf(correction); at < size * size * 2; at += 16) {
      const change = i16x8.q15mulr_sat_s(v128.load(signal + at), v128.load(factors + at));
      v128.store(changes + at, i16x8.add(v128.load(changes + at), change));
    }
  }
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x += 8) {
      const change = descaled(v128.load(changes + (y * size + x) * 2), SUM_BITS);
      const samples = i16x8.add(v128.load(centre + y * size * 4 + x * 2), change);
      store8(result + y * size + x, clip8(samples));
    }
  }
}

/** Writes the prepared hole's result. Chroma takes the luma's gains. */
export function finishHole(hole: i32): void {
  chooseGains();
  correctPlane(surroundings, lumaGrid, CORRECTIONS, resultOf(hole, 0));
  for (let plane = 1; plane <= 2; plane++) {
    const start = LUMA_BYTES + (plane - 1) * CHROMA_BYTES;
    prepareCorrections(surroundings + start, blendOf(hole) + start / 2, MB_SIZE / 2, holeColumn(hole), holeRow(hole));
    correctPlane(surroundings + start, chromaGrid, SHARED_CORRECTIONS, resultOf(hole, plane));
  }
}
