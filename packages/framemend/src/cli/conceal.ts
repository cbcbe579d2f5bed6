import { Command, Option } from 'commander';
import {
  DAMAGE_POLICIES,
  DEFAULT_LOOKAHEAD,
  DEFAULT_MAX_DELAY,
  MAX_HINDSIGHT,
  MAX_LOOKAHEAD,
  STEREO_PACKINGS,
  VIEWS,
} from '../options.js';
import type { ConcealOptions } from '../options.js';
import { integer, repeated, seconds } from './arguments.js';
import { withInput, type InputFlags } from './input-flags.js';

export interface ConcealFlags
  extends InputFlags, Pick<ConcealOptions, 'view' | 'stereo' | 'lookahead' | 'hindsight' | 'maxDelay' | 'onDamage'> {
  readonly output: string;
  readonly strategy: string;
  readonly plugin?: string[];
  readonly report?: string;
  readonly right?: string;
  readonly threads?: number;
  readonly quiet?: boolean;
}

const command = new Command('conceal')
  .description('decode a damaged stream and write every picture, with its losses concealed')
  .requiredOption('-o, --output <out>', '.y4m, .yuv, .mp4 or .mkv (both need FFmpeg), or - for Y4M on standard output')
  .option('-s, --strategy <name|file.json>', 'a preset, a single strategy or a config', 'auto')
  .option('--plugin <file>', 'load your own strategies from a .ts or .mjs file; may be repeated', repeated)
  .option('--report <file.json>', 'write what was lost in each picture, and how it was filled')
  .addOption(
    new Option('--on-damage <policy>', 'what becomes of a frame that holds a guess')
      .choices(DAMAGE_POLICIES)
      .default('show'),
  )
  .option(
    '--lookahead <pictures>',
    `later pictures that help to conceal (default: ${DEFAULT_LOOKAHEAD}; 0 for pipes and live input)`,
    integer(0, MAX_LOOKAHEAD),
  )
  .option(
    '--hindsight <frames>',
    'damaged frames that may wait for a good one to correct them (default: 300, fewer for large pictures, 37 at 1080p; 0 without a look-ahead)',
    integer(0, MAX_HINDSIGHT),
  )
  .option('--threads <count>', 'threads to use at most (default: the cores there are)', integer(1))
  .option('-q, --quiet', 'print errors only')
  .optionsGroup('Stereo:')
  .addOption(
    new Option('--view <view>', 'one view, or both side by side or top and bottom (default: left)').choices(VIEWS),
  )
  .option('--right <in>', 'the right view, where it was coded as a stream of its own')
  .addOption(
    new Option('--stereo <packing>', 'the input is frame-packed stereo').choices(STEREO_PACKINGS).conflicts('right'),
  );

export const concealCommand = withInput(command)
  .option(
    '--max-delay <seconds>',
    `how far to fall behind a network input before skipping pictures (default: ${DEFAULT_MAX_DELAY}; Infinity for never)`,
    seconds,
  )
  .action(async (input: string, flags: ConcealFlags) => {
    const { runConceal } = await import('./conceal-job.js');
    await runConceal(input, flags);
  });
