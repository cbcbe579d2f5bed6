// Usage: neutral NETWORK... Writes weights that fit the declared features and have learned nothing: every hypothesis
// counts alike, and nothing is corrected but for what hindsight hands on. Training starts from these.
import fs from 'node:fs';
import { ERROR_OUTPUT as FINISH_ERROR } from '../../packages/fusion/assembly/features.js';
import { layerSizes } from '../../packages/fusion/src/networks.js';
import type { NetworkName } from '../../packages/fusion/src/networks.js';
import { FEATURES, OUTPUTS_PER_BAND, SCALES, WIDTH } from '../../packages/healing/assembly/layout.js';

const SUM_ONE = 2 ** 18;
/** log2 of 1 + a usual error, and a score that leaves others no weight. */
const USUAL_ERROR = 6;
const SURE = 20;

function write(
  folder: string,
  name: string,
  sizes: readonly (readonly number[])[],
  lastBias: (output: number) => number,
): void {
  const layers = sizes.flatMap(([inputs, outputs], index) => [
    Uint16Array.of(inputs, outputs),
    Int32Array.from({ length: outputs }, (_, output) => (index === sizes.length - 1 ? SUM_ONE * lastBias(output) : 0)),
    new Int16Array(inputs * outputs),
  ]);
  const text = Buffer.concat(layers.map(({ buffer }) => new Uint8Array(buffer))).toString('base64');
  fs.writeFileSync(`packages/${folder}/src/weights/${name}.ts`, `export const ${name}Weights: string = '${text}';\n`);
}

for (const name of process.argv.slice(2)) {
  fs.rmSync(`out/train/${name}.pt`, { force: true });
  if (name === 'heal' || name === 'hindsight') {
    const sizes = Array.from({ length: 2 * SCALES + 2 }, (_, index) => [index ? WIDTH : FEATURES, WIDTH]);
    const kept = name === 'heal' ? 0 : 1;
    write('healing', name, sizes, (output) => (output % OUTPUTS_PER_BAND === kept ? SURE : 0));
  } else {
    write('fusion', name, layerSizes(name as NetworkName, WIDTH, WIDTH), (output) =>
      output === FINISH_ERROR ? USUAL_ERROR : 0,
    );
  }
}
