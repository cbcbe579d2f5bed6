import { Command } from 'commander';
import { withInput, type InputFlags } from './input-flags.js';

export interface InspectFlags extends InputFlags {
  readonly json?: boolean;
}

const command = new Command('inspect')
  .description('say what a stream is and where it is damaged')
  .option('--json', 'print JSON');

export const inspectCommand = withInput(command).action(async (input: string, flags: InspectFlags) => {
  const { runInspect } = await import('./inspect-job.js');
  await runInspect(input, flags);
});
