import type { Engine } from './kernels.js';
import { finishWeights } from './weights/finish.js';
import { spatialWeights } from './weights/spatial.js';
import { temporalWeights } from './weights/temporal.js';

/** In the order of `openLayer`. */
const NETWORKS = [temporalWeights, spatialWeights, finishWeights];
/** The kernels hold each bias once for each quadrant. */
const LANES = 4;

/**
 * A network is its layers in base64, each in little-endian order: the numbers of inputs and outputs in 16 bits, a bias
 * in 32 bits for each output, and the weights in 16 bits as `Layer` in assembly/network.ts holds them.
 */
function loadNetwork({ kernels, memory }: Engine, network: number, base64: string): void {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  for (let at = 0, index = 0; at < bytes.length; index++) {
    const [inputs, outputs] = new Uint16Array(bytes.buffer, at, 2);
    const biases = new Int32Array(bytes.buffer, at + 4, outputs);
    const weights = new Int16Array(bytes.buffer, biases.byteOffset + biases.byteLength, inputs * outputs);
    const address = kernels.openLayer(network, index, inputs, outputs);
    const lanes = new Int32Array(memory.buffer, address, outputs * LANES);
    biases.forEach((bias, output) => lanes.fill(bias, output * LANES, (output + 1) * LANES));
    new Int16Array(memory.buffer, address + lanes.byteLength).set(weights);
    at = weights.byteOffset + weights.byteLength;
  }
}

/** Copies the learned weights into a new engine. */
export function loadNetworks(engine: Engine): void {
  NETWORKS.forEach((base64, network) => loadNetwork(engine, network, base64));
}
