import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import {
  type AblateOptions,
  type AblationProgress,
  type VideoFiles,
  type Workbench,
  ablate,
} from '@framemend/lab/node';
import { filesOf } from '../../node/plugins/modules.js';
import { loadPlugins } from '../../node/strategies.js';
import { DEFAULT_LOOKAHEAD } from '../../options.js';
import { presets } from '../../presets/index.js';
import { notice, print, say } from '../messages.js';
import { progressLine } from '../progress.js';
import { count } from '../../summary/text.js';

interface AblateFlags extends Pick<AblateOptions, 'output' | 'pictures' | 'threads' | 'shard' | 'fresh'> {
  readonly clip?: readonly string[];
  readonly size?: VideoFiles['size'];
  readonly plugin?: readonly string[];
  readonly merge?: readonly string[] | true;
}

/** Every built module lies in one folder, and all but the entries have a digest of their code in their name. */
function buildName(): string {
  const modules = fs.readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.js'));
  return createHash('sha256').update(modules.sort().join()).digest('hex');
}

function clipOf(text: string, size: VideoFiles['size']): VideoFiles {
  const [left, right, ...more] = fs.existsSync(text) ? [text] : text.split(',');
  if (more.length > 0) throw new InputError(`--clip ${text}: a clip has one view or two; repeat --clip for more clips`);
  return { left, right, size };
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}

function progressReporter(): (progress: AblationProgress) => void {
  const show = progressLine();
  let started = 0;
  return ({ stage, done, total }) => {
    if (done === 0) started = performance.now();
    const left = done > 0 ? `, about ${duration(((performance.now() - started) * (total - done)) / done)} left` : '';
    show(() => `${stage}: ${done} of ${total}${left}`, done === 0);
  };
}

export async function runAblate(file: string, { clip, size, plugin, merge, ...flags }: AblateFlags): Promise<void> {
  if (size && !clip)
    throw new InputError('--size goes with --clip; in the experiment file, each clip has its own "size"');
  const bench: Workbench = {
    loadRegistry: loadPlugins,
    filesOf,
    presets,
    lookahead: DEFAULT_LOOKAHEAD,
    build: buildName(),
    worker: new URL('./ablation-worker.js', import.meta.url),
  };
  const { ran, reused, files, table, warning } = await ablate(file, bench, {
    ...flags,
    clips: clip?.map((text) => clipOf(text, size)),
    plugins: plugin,
    merge: merge === true ? [] : merge,
    onProgress: progressReporter(),
  });
  if (table) print(table);
  for (const line of warning?.split('\n') ?? []) notice(`warning: ${line}`);
  const next = files.length > 0 ? `open ${files[0]}` : 'when all shards are done, --merge makes the report';
  say(`${count(ran, 'trial')} run${reused ? `, ${reused} reused` : ''}; ${next}`);
}
