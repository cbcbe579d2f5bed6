import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '@framemend/bitstream-model';
import * as E from 'fp-ts/lib/Either.js';
import { type Plan, type Trial, encodingOf } from '../experiment/plan.js';
import type { Measurement } from '../results/summary.js';
import { digest, digestFile } from './files.js';
import type { Workbench } from './workbench.js';

/**
 * The finished work of an experiment. Each file is named by a digest of all that went into it and by nothing else, so
 * a killed run resumes, an edited experiment redoes only what changed, and shards from other machines fit together.
 */
export interface Cache {
  /** By clip and loss: where the loss-free stream is or will be. */
  readonly streams: readonly (readonly string[])[];
  load(trial: Trial): Measurement | undefined;
  save(trial: Trial, measurement: Measurement): void;
}

const FOLDER = 'cache';

/** Writes a file so that it is either whole or absent, also if other machines write the same one. */
export function writeWhole(file: string, contents: Uint8Array | string): void {
  const partial = `${file}.${randomUUID()}.partial`;
  fs.writeFileSync(partial, contents);
  fs.renameSync(partial, file);
}

function createFolder(folder: string): void {
  try {
    fs.mkdirSync(path.join(folder, FOLDER), { recursive: true });
    fs.accessSync(path.join(folder, FOLDER), fs.constants.W_OK);
  } catch (cause) {
    const isFile = fs.existsSync(folder) && fs.statSync(folder).isFile();
    throw new InputError(`cannot write into ${folder}: ${isFile ? 'it is a file' : (cause as Error).message}`, {
      cause,
    });
  }
}

/** A file cut short, as a power cut can leave one, counts as absent. */
function readMeasurement(file: string): Measurement | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

async function clipDigests({ clips }: Plan, build: string): Promise<string[]> {
  const digests: string[] = [];
  for (const { original, stream } of clips) {
    const files = await Promise.all([original.left, original.right, stream].map((file) => file && digestFile(file)));
    digests.push(digest([build, files, original.size, original.pictures]));
  }
  return digests;
}

/** An edit of a plug-in outdates only the configs that cannot do without plug-ins. */
async function variantDigests({ variants, plugins, timestamps }: Plan, bench: Workbench): Promise<string[]> {
  const builtIn = await bench.loadRegistry([]);
  const code = await Promise.all((bench.filesOf?.(plugins) ?? plugins).map(digestFile));
  return variants.map((variant) => {
    if ('ffmpeg' in variant) return digest(variant.ffmpeg);
    const { config, lookahead } = variant;
    return digest([config, lookahead, timestamps, E.isLeft(builtIn.parse(config)) && code]);
  });
}

/** The cache in `output`, which also reads from those in `others`. */
export async function openCache(
  plan: Plan,
  bench: Workbench,
  output: string,
  others: readonly string[],
): Promise<Cache> {
  const strange = others.find((folder) => !fs.existsSync(path.join(folder, FOLDER)));
  if (strange !== undefined) throw new InputError(`${strange} holds no results of \`framemend ablate\``);
  createFolder(output);
  const clips = await clipDigests(plan, bench.build);
  const losses = plan.losses.map(({ model, options }) => digest([model, options]));
  const variants = await variantDigests(plan, bench);
  const places = (name: string): string[] => [output, ...others].map((folder) => path.resolve(folder, FOLDER, name));
  const streamName = (clip: number, loss: number): string => digest([clips[clip], encodingOf(plan, { clip, loss })]);
  const streamFile = (clip: number, loss: number): string => {
    const files = places(`${streamName(clip, loss)}.264`);
    return plan.clips[clip].stream ?? files.find((file) => fs.existsSync(file)) ?? files[0];
  };
  const trialPlaces = ({ clip, loss, seed, variant }: Trial): string[] =>
    places(`${digest([streamName(clip, loss), losses[loss], seed, variants[variant], plan.view])}.json`);
  return {
    streams: plan.clips.map((_, clip) => plan.losses.map((_, loss) => streamFile(clip, loss))),
    load: (trial) => trialPlaces(trial).map(readMeasurement).find(Boolean),
    save: (trial, measurement) => writeWhole(trialPlaces(trial)[0], JSON.stringify(measurement)),
  };
}
