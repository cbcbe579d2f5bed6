import { Command } from 'commander';
import { withInput, type InputFlags } from './input-flags.js';

interface InspectFlags extends InputFlags {
  readonly json?: boolean;
  readonly modes?: boolean;
}

const command = new Command('inspect')
  .description('say what a stream is and where it is damaged')
  .option('--modes', 'count how macroblocks are coded, given their neighbours')
  .option('--json', 'print JSON');

export const inspectCommand = withInput(command).action(async (input: string, flags: InspectFlags) => {
  if (flags.modes) return (await import('./lab/modes.js')).runModes(input, flags);
  const { runInspect } = await import('./inspect-job.js');
  await runInspect(input, flags);
});
