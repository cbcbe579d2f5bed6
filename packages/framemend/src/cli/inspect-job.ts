import { conceal } from '../conceal.js';
import type { InputFlags } from './input-flags.js';
import { openWithFlags } from './inputs.js';
import { inspectionText } from './inspection-text.js';
import { Inspector } from './inspection.js';
import { Interrupter } from './interrupt.js';
import { notice, print } from './messages.js';
import { progressMeter } from './progress.js';
import { Tally } from '../summary/tally.js';

export async function runInspect(name: string, flags: InputFlags & { readonly json?: boolean }): Promise<void> {
  const input = await openWithFlags(name, flags, notice);
  const interrupter = input.live ? new Interrupter([input]) : undefined;
  const [inspector, tally] = [new Inspector(), new Tally()];
  const meter = progressMeter(tally);
  try {
    // Only decoding shows which macroblocks are missing. What fills them does not matter, so the cheapest way does.
    for await (const frame of conceal(input, { strategy: 'copy', lookahead: 0, borrow: true })) {
      tally.add(frame);
      inspector.add(frame);
      meter(input.progress());
      await interrupter?.check();
    }
  } finally {
    input.close();
  }
  const inspection = inspector.result(tally, input.summary());
  print(flags.json ? JSON.stringify(inspection) : inspectionText(inspection));
}
