// A build for the tests, which lets them call single kernels. Vectors of lanes are passed through memory.
import { prepareCorrections } from './corrections';
import { edgeErrors, edgeOffsets, foldErrors, quadrantErrors, quadrantOffsets, quadrantPowers } from './errors';
import { anchor } from './frame';
import { Grid, factors, setNodes } from './grid';
import { logarithm, powerOfTwo } from './lanes';
import { past } from './motion';
import { Layer, quantise, rectify } from './network';
import { MARGIN, fetchChroma, fetchLuma, movePatchesTo } from './patch';
import { addPoint, planeAt } from './plane-fit';
import { beginSearch, bestCost, matchOver, tryVector } from './search';
import { vector } from './vector';

export * from './index';
export { foldErrors, prepareCorrections };
export { fitWaves, readWaves } from './frequencies';
export { resetPlane, solvePlane } from './plane-fit';
export { reserve } from './scene';
export { transform } from './spectrum';

const grid = new Grid(32, 16);
const layer = new Layer();
const LAYER_WIDTH = 16;
layer.open(LAYER_WIDTH, LAYER_WIDTH);

export function predict(patch: usize, mbX: i32, mbY: i32, quad: usize): void {
  movePatchesTo(mbX, mbY);
  fetchLuma(patch, anchor, v128.load(quad), MARGIN);
  fetchChroma(patch, anchor, v128.load(quad));
}

export function cost(template: usize, ignoredOffset: f32, x: i32, y: i32): f32 {
  beginSearch(template, anchor, ignoredOffset);
  matchOver(8, 2, 16, 6);
  matchOver(24, 8, 8, 16);
  tryVector(vector(x, y));
  return bestCost;
}

export function errors(a: usize, b: usize, lanes: usize): void {
  v128.store(lanes, quadrantErrors(a, b));
  v128.store(lanes, quadrantOffsets, 16);
  v128.store(lanes, edgeErrors(a, b), 32);
  v128.store(lanes, edgeOffsets, 48);
  v128.store(lanes, quadrantPowers(a), 64);
}

export function functions(lanes: usize): void {
  v128.store(lanes, logarithm(v128.load(lanes), 1));
  v128.store(lanes, powerOfTwo(v128.load(lanes, 16)), 16);
}

export function spreadNodes(values: usize): usize {
  setNodes(values);
  grid.spread();
  return factors;
}

export function layerAddress(): usize {
  return layer.biases;
}

export function runLayer(floats: usize, values: usize): void {
  quantise(floats, LAYER_WIDTH, values);
  layer.apply(values, layer.biases, floats);
  rectify(floats, LAYER_WIDTH, values);
}

export function measureCell(column: i32, row: i32, x: i32, y: i32): void {
  past.offerVector(column, row, vector(x, y), 1);
}

export function addPlanePoint(x: f32, y: f32, value: f32, weight: f32): void {
  addPoint(x, y, f32x4.splat(value), f32x4.splat(weight));
}

export function planeValue(x: f32, y: f32): f32 {
  return f32x4.extract_lane(planeAt(x, y), 0);
}

export function completeField(): void {
  past.complete();
}

export function cellAt(column: i32, row: i32): i32 {
  return past.vectorAt(column, row);
}
