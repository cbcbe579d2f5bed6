import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { InputError } from '@framemend/bitstream-model';
import { createOutputFile } from '@framemend/transport/node';
import { type Plan, type Trial, casesOf, describeTrial, trialsOf } from '../experiment/plan.js';
import { type Exhibit, worstMoments } from '../page/exhibits.js';
import { resultsPage } from '../page/page.js';
import { resultsJson, summaryCsv, trialsCsv } from '../results/data-files.js';
import { markdownTable, resultsMarkdown } from '../results/markdown.js';
import { type Results, type TrialResult, gatherResults } from '../results/summary.js';
import { overallTable } from '../results/tables.js';
import { warningsOf } from '../results/warnings.js';
import { type Cache, openCache } from './cache.js';
import { type PlanOverrides, loadPlan } from './load-plan.js';
import { type Pool, createPool } from './pool.js';
import type { Workbench } from './workbench.js';

/** How far a stage has come. `done` counts only this run's work, and `total` what it found left to do. */
export interface AblationProgress {
  readonly stage: 'encoding' | 'trials' | 'pictures';
  readonly done: number;
  readonly total: number;
}

export interface AblateOptions extends PlanOverrides {
  /** The folder for the results, and for the cache that a later run resumes from. */
  readonly output: string;
  /** Default: the cores there are. */
  readonly threads?: number;
  /** Runs only one share of the trials, counted from 1, and writes no report. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Runs no trial, but makes the report from those in `output` and in these folders. */
  readonly merge?: readonly string[];
  /** Runs even the trials that the cache has. */
  readonly fresh?: boolean;
  readonly onProgress?: (progress: AblationProgress) => void;
}

/** What `ablate` did. */
export interface Ablation {
  /** How many trials it ran, and how many it found done. */
  readonly ran: number;
  readonly reused: number;
  /** The files that it wrote, the page first; none for a shard. */
  readonly files: readonly string[];
  /** The overall means as a Markdown table; empty for a shard. */
  readonly table: string;
  /** What the reader of the figures must know, a line each. */
  readonly warning?: string;
}

interface Run {
  readonly plan: Plan;
  readonly cache: Cache;
  readonly pool: Pool;
  readonly options: AblateOptions;
}

/** `pool.map`, with progress reported. */
function stage({ pool, options }: Run, name: AblationProgress['stage']): Pool['map'] {
  return (items, work) => {
    let done = 0;
    const report = (): void => options.onProgress?.({ stage: name, done, total: items.length });
    if (items.length > 0) report();
    return pool.map(items, async (tasks, item) => {
      const result = await work(tasks, item);
      done++;
      report();
      return result;
    });
  };
}

async function encodeClips(run: Run, needed: readonly Trial[]): Promise<void> {
  const byStream = new Map(needed.map((trial) => [run.cache.streams[trial.clip][trial.loss], trial]));
  const missing = [...byStream].filter(([file]) => !fs.existsSync(file));
  await stage(run, 'encoding')(missing, (tasks, [, trial]) => tasks.encode(trial));
}

/** All configs of one damaged stream fall to one shard, so that their times compare. */
function shareOf({ plan, options: { shard = { index: 1, count: 1 } } }: Run): Trial[] {
  const cases = casesOf(plan).filter((_, index) => index % shard.count === shard.index - 1);
  return cases.flatMap((each) => trialsOf(plan, each));
}

async function runTrials(run: Run): Promise<{ trials: TrialResult[]; ran: number }> {
  const { plan, cache, options } = run;
  const known = new Map(shareOf(run).map((trial) => [trial, options.fresh ? undefined : cache.load(trial)]));
  const missing = [...known.keys()].filter((trial) => !known.get(trial));
  if (options.merge && missing.length > 0) {
    const advice = 'every shard must have finished, with the same files and the same release';
    throw new InputError(
      `${missing.length} of ${known.size} trials are missing, first ${describeTrial(plan, missing[0])}; ${advice}`,
    );
  }
  await encodeClips(run, missing);
  await stage(run, 'trials')(missing, async (tasks, trial) => {
    const measurement = await tasks.measure(trial);
    cache.save(trial, measurement);
    known.set(trial, measurement);
  });
  return {
    trials: Array.from(known, ([trial, measurement]) => ({ ...trial, ...measurement }) as TrialResult),
    ran: missing.length,
  };
}

async function gatherExhibits(run: Run, results: Results): Promise<Exhibit[]> {
  const { variants } = run.plan;
  const moments = worstMoments(results);
  const wanted = moments.flatMap((moment) => variants.map((_, variant) => ({ ...moment, variant })));
  await encodeClips(run, wanted);
  const snapshots = await stage(run, 'pictures')(wanted, (tasks, trial) => tasks.snapshot(trial));
  return moments.map((moment) => ({ ...moment, snapshots: snapshots.splice(0, variants.length) }));
}

function writeReports(reports: Readonly<Record<string, string>>, folder: string, inputs: readonly string[]): string[] {
  return Object.entries(reports).map(([name, text]) => {
    const file = path.join(folder, name);
    const output = createOutputFile(file, inputs);
    try {
      output.write([Buffer.from(text)]);
      output.finish();
    } finally {
      output.discard();
    }
    return file;
  });
}

/** Runs the experiment in `file` and writes its tables and page. Throws `InputError` for a mistake in what it is given. */
export async function ablate(file: string, bench: Workbench, options: AblateOptions): Promise<Ablation> {
  const plan = await loadPlan(file, bench, options);
  const cache = await openCache(plan, bench, options.output, options.merge ?? []);
  const pool = createPool({ plan, streams: cache.streams }, bench, options.threads ?? os.availableParallelism());
  try {
    const run = { plan, cache, pool, options };
    const { trials, ran } = await runTrials(run);
    const counts = { ran, reused: trials.length - ran };
    if (options.shard) return { ...counts, files: [], table: '' };
    const results = gatherResults(plan, trials);
    const reports = {
      'report.html': resultsPage(results, await gatherExhibits(run, results)),
      'report.md': resultsMarkdown(results),
      'summary.csv': summaryCsv(results),
      'trials.csv': trialsCsv(results),
      'results.json': resultsJson(results),
    };
    return {
      ...counts,
      files: writeReports(reports, options.output, [file]),
      table: markdownTable(overallTable(results)),
      warning: warningsOf(results).join('\n') || undefined,
    };
  } finally {
    await pool.close();
  }
}
