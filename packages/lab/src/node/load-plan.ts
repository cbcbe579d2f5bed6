import path from 'node:path';
import { InputError } from '@framemend/bitstream-model';
import { type AnyRegistry, type Config, ConfigError } from '@framemend/registry';
import { configFiles, pathFrom } from '@framemend/registry/node';
import * as E from 'fp-ts/lib/Either.js';
import { parsePattern } from '../damage/pattern.js';
import type { ClipEntry, Experiment } from '../experiment/format.js';
import { type Loss, expandLosses } from '../experiment/losses.js';
import { parseExperiment } from '../experiment/parse.js';
import { orThrow, requireDistinct, within } from '../experiment/places.js';
import type { Clip, Plan, VideoFiles } from '../experiment/plan.js';
import { type Variant, expandVariants } from '../experiment/variants.js';
import { findFfmpeg } from './ffmpeg/process.js';
import { readBytes, readJsonFile, requireFile } from './files.js';
import { sizeIn } from './video.js';
import type { Workbench } from './workbench.js';

/** What is given beside the experiment file. */
export interface PlanOverrides {
  /** Originals to use in place of the file's clips. */
  readonly clips?: readonly VideoFiles[];
  /** Only the first so many pictures of each clip count. */
  readonly pictures?: number;
  /** Modules with strategies, on top of the file's. */
  readonly plugins?: readonly string[];
}

/** Finds a file that the experiment names. */
type Finder = (name: string) => string;

const FFMPEG = 'ffmpeg';
const DEFAULT_SEEDS = 5;
const DEFAULT_WORST_PICTURES = 2;

/** The file's name without its ending; for two views, the words that their names start with, if any. */
function nameOf(left: string, right = left): string {
  const [words, others] = [left, right].map((file) => path.parse(file).name.split(/(?=[-_. ])/));
  const different = words.findIndex((word, index) => word !== others[index]);
  return words.slice(0, different > 0 ? different : undefined).join('');
}

function clipOf(
  { name, source, right, size, stream, pictures, encode }: ClipEntry,
  experiment: Experiment,
  find: Finder,
): Clip {
  const left = source ?? stream;
  if (left === undefined) throw new InputError('a clip needs a "source", a "stream" or both');
  if (right && !source) throw new InputError('"right" goes only with "source"');
  if (encode && stream) throw new InputError('a clip with a "stream" is not encoded, so "encode" would do nothing');
  return {
    name: name ?? nameOf(left, right),
    original: { left: find(left), right: right && find(right), size: size ? sizeIn(size) : undefined, pictures },
    stream: stream && find(stream),
    encode: { ...experiment.encode, ...encode },
  };
}

function clipsOf(experiment: Experiment, { clips: given = [], pictures }: PlanOverrides, find: Finder): Clip[] {
  const stems = given.map(({ left, right }) => nameOf(left, right));
  const fromFiles = (original: VideoFiles, index: number): Clip => {
    const isShared = stems.filter((stem) => stem === stems[index]).length > 1;
    return { name: isShared ? original.left : stems[index], original, encode: { ...experiment.encode } };
  };
  const fromEntry = (entry: ClipEntry, index: number): Clip =>
    within(`clips[${index}]`, () => clipOf(entry, experiment, find));
  const clips = given.length > 0 ? given.map(fromFiles) : (experiment.clips ?? []).map(fromEntry);
  if (clips.length === 0) throw new InputError('there are no clips; give some with --clip, or list them under "clips"');
  return clips.map((clip) => ({
    ...clip,
    original: { ...clip.original, pictures: pictures ?? clip.original.pictures },
  }));
}

function lossesOf(experiment: Experiment, find: Finder): Loss[] {
  const readPattern = (name: string): boolean[] => {
    const bytes = readBytes(find(name));
    return within(name, () => parsePattern(bytes));
  };
  return experiment.losses.flatMap((entry, index) =>
    within(`losses[${index}]`, () => expandLosses(entry, readPattern)),
  );
}

function variantsOf(experiment: Experiment, bench: Workbench, registry: AnyRegistry, folder: string): Variant[] {
  const files = configFiles(folder, readBytes);
  const checked = (variant: Variant, place: string): Variant => {
    if ('ffmpeg' in variant) return variant;
    const { warnings = [] } = within(place, () => orThrow(registry.parse(variant.config)));
    return { ...variant, warnings };
  };
  const baseOf = (base: unknown, index: number): Variant => {
    // A plug-in that is called ffmpeg keeps its name.
    if (base === FFMPEG && E.isLeft(registry.resolve(base))) return { name: FFMPEG, ffmpeg: findFfmpeg() };
    const resolved = (): Config => orThrow(registry.resolve(base, files));
    const { lookahead } = bench;
    if (typeof base === 'string')
      return { name: path.basename(base).replace(/\.jsonc?$/i, ''), config: resolved(), lookahead };
    return checked({ name: `config ${index + 1}`, config: within('base', resolved), lookahead }, 'base');
  };
  return experiment.configs.flatMap((entry, index) =>
    within(`configs[${index}]`, () => {
      const { base, ...changes } = typeof entry === 'string' ? { base: entry } : entry;
      return expandVariants(baseOf(base, index), changes, registry).map((variant) => checked(variant, variant.name));
    }),
  );
}

function baselineOf({ baseline }: Experiment, variants: readonly Variant[]): number {
  const names = variants.map(({ name }) => name);
  if (baseline === undefined || names.includes(baseline)) return names.indexOf(baseline ?? names[0]);
  throw new ConfigError('baseline', `there is no config ${JSON.stringify(baseline)}; choose from ${names.join(', ')}`);
}

function requireEncodable(clips: readonly Clip[], losses: readonly Loss[]): void {
  const [clip, loss] = [clips.find(({ stream }) => stream), losses.find(({ encode }) => encode)];
  if (!clip || !loss) return;
  throw new ConfigError('losses', `"${loss.name}" has its own "encode", but the clip "${clip.name}" comes as a stream`);
}

function seedsOf({ seeds = DEFAULT_SEEDS }: Experiment): number[] {
  return typeof seeds === 'number' ? Array.from({ length: seeds }, (_, index) => index + 1) : seeds;
}

/** Reads and checks an experiment file, and all that it names. Throws an `InputError` with the mistake's place. */
export async function loadPlan(file: string, bench: Workbench, overrides: PlanOverrides): Promise<Plan> {
  const folder = path.dirname(file);
  const find: Finder = (name) => requireFile(path.resolve(pathFrom(folder, name)));
  const value = readJsonFile(file);
  const experiment = within(file, () => orThrow(parseExperiment(value)));
  for (const { left, right } of overrides.clips ?? []) [left, right ?? left].forEach(requireFile);
  const listed = within(`${file}: plugins`, () => (experiment.plugins ?? []).map(find));
  const plugins = [...new Set([...listed, ...(overrides.plugins ?? []).map((plugin) => path.resolve(plugin))])];
  const registry = (await bench.loadRegistry(plugins)).withPresets(bench.presets);

  return within(file, () => {
    const clips = clipsOf(experiment, overrides, find);
    const losses = lossesOf(experiment, find);
    const variants = variantsOf(experiment, bench, registry, folder);
    const seeds = seedsOf(experiment);
    for (const [place, named] of Object.entries({ clips, losses, configs: variants })) {
      requireDistinct(
        place,
        named.map(({ name }) => name),
      );
    }
    requireDistinct('seeds', seeds);
    requireEncodable(clips, losses);
    // Against a loss-free decode, undamaged pictures have no error at all, and would swamp a mean in dB.
    const hasOriginals = clips.every(({ stream, original }) => stream !== original.left);
    const {
      title = path.parse(file).name,
      description = '',
      view = 'both',
      worstPictures = DEFAULT_WORST_PICTURES,
    } = experiment;
    const { average = hasOriginals ? 'decibels' : 'error' } = experiment;
    const needsTimes = variants.some((each) => 'ffmpeg' in each) || losses.some(({ model }) => 'outage' in model);
    const { timestamps = needsTimes } = experiment;
    const baseline = baselineOf(experiment, variants);
    return {
      title,
      description,
      clips,
      losses,
      seeds,
      plugins,
      variants,
      baseline,
      view,
      average,
      timestamps,
      worstPictures,
    };
  });
}
