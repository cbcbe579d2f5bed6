// What is fuzzed. A target takes any bytes, and may end in nothing worse than an `InputError`.
import { InputError } from '@framemend/bitstream-model';
import { parsePattern } from '@framemend/lab';
import { readJson } from '@framemend/registry/json';
import { readRawVideo } from '@framemend/transport';
import { builtIns, conceal, presets } from 'framemend';
import fs from 'node:fs';
import { testData } from '../testing/environment.js';

/** No input of the fuzzer's size holds this many frames, lost ones included. */
const MAX_FRAMES = 2000;
const PRESETS = Object.keys(presets);
const VIEWS = [undefined, 'left', 'right', 'sbs', 'tb'];

async function drain(frames: AsyncIterable<unknown>) {
  let count = 0;
  for await (const frame of frames) if (frame && ++count > MAX_FRAMES) throw new Error('it gives too many frames');
}

/** The options follow from the length, so that a saved case needs nothing beside it. */
function optionsFor({ length }: Uint8Array) {
  const strategy = length % 3 === 0 ? 'auto' : PRESETS[length % PRESETS.length];
  const stereo = length % 7 === 0 ? ['sbs', 'tb', 'frames'][length % 3] : undefined;
  const right = !stereo && length % 11 === 0 ? fs.readFileSync(testData('high-damaged.264')) : undefined;
  return { strategy, stereo, right, view: VIEWS[length % VIEWS.length], lookahead: length % 4, borrow: true };
}

const TARGETS = {
  video: (bytes: Uint8Array) => drain(conceal(bytes, optionsFor(bytes))),
  y4m: (bytes: Uint8Array) => drain(readRawVideo(bytes)),
  sdp: (bytes: Uint8Array) => drain(conceal(new Uint8Array(0), { sdp: new TextDecoder().decode(bytes) })),
  pattern: (bytes: Uint8Array) => parsePattern(bytes),
  config(bytes: Uint8Array) {
    const json = readJson(bytes);
    if (json._tag === 'Right') builtIns.parse(json.right);
  },
};

export async function runTarget(target: string, bytes: Uint8Array) {
  try {
    await TARGETS[target](bytes);
  } catch (error) {
    if (!(error instanceof InputError) || error.message.includes('\n')) throw error;
  }
}
