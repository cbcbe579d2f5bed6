// The frames that a decoder makes of a case.
import { type Plane, clonePlane } from '@framemend/bitstream-model';
import { builtIns, conceal, presets } from 'framemend';
import { DEFAULT_LOOKAHEAD } from '../../packages/framemend/src/options.js';
import type { VariantsEntry } from '../../packages/lab/src/experiment/format.js';
import { orThrow } from '../../packages/lab/src/experiment/places.js';
import { type OwnVariant, expandVariants } from '../../packages/lab/src/experiment/variants.js';
import { ffmpegPlayback, ffmpegReference } from '../../packages/lab/src/node/ffmpeg/playback.js';
import { findFfmpeg } from '../../packages/lab/src/node/ffmpeg/process.js';
import { type Case, type Input, damagedBytes } from '../corpus/cases.mjs';

export const FFMPEG = 'ffmpeg';
export const LOSS_FREE = 'loss-free';

/** `FFMPEG`, `LOSS_FREE`, a preset's name, or a change to a preset as an experiment's "configs" has it. */
export type Method = string | VariantsEntry;

/** Each is valid until the next is asked for. */
type Frames = AsyncGenerator<readonly Plane[]>;

const registry = builtIns.withPresets(presets);
const wholeBytes = ({ stream }: Input): Uint8Array => damagedBytes({ stream, drop: [] });

function variantOf(method: Method): OwnVariant {
  const { base, ...changes } = typeof method === 'string' ? { base: method } : method;
  const start = { name: '', config: orThrow(registry.resolve(base)), lookahead: DEFAULT_LOOKAHEAD };
  const [variant, ...others] = expandVariants(start, changes, registry);
  if (others.length > 0) throw new Error(`${JSON.stringify(method)} stands for several configs; give each by itself`);
  return variant as OwnVariant;
}

async function* byFramemend({ view, flags = [] }: Case, [left, right]: Uint8Array[], method: Method): Frames {
  const { config, lookahead } = variantOf(method);
  const flag = flags.indexOf('--lookahead');
  const frames = conceal(left, {
    pipelines: registry.parse(config),
    lookahead: flag < 0 ? lookahead : Number(flags[flag + 1]),
    view: view ?? undefined,
    right,
    borrow: true,
  });
  for await (const { planes } of frames) yield planes;
}

/** As in an experiment: each frame stands in its picture's place, and where there is none the last is held. */
async function* byFfmpeg({ inputs: [input] }: Case): Frames {
  const ffmpeg = findFfmpeg();
  const reference = await ffmpegReference(ffmpeg, wholeBytes(input), 'left');
  let last: Plane[] | undefined;
  for await (const shown of (await ffmpegPlayback(ffmpeg, damagedBytes(input), reference)).frames) {
    last = shown?.views[0].planes.map(clonePlane) ?? last;
    if (last) yield last;
  }
}

export function play(testCase: Case, method: Method): Frames {
  if (method === FFMPEG) return byFfmpeg(testCase);
  if (method === LOSS_FREE) return byFramemend(testCase, testCase.inputs.map(wholeBytes), 'copy');
  return byFramemend(testCase, testCase.inputs.map(damagedBytes), method);
}
