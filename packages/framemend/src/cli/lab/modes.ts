import { decode } from '@framemend/decoder';
import { type ModeCounter, type ModeStatistics, type VectorAgreement, createModeCounter } from '@framemend/lab';
import type { InputFlags } from '../input-flags.js';
import { openWithFlags } from '../inputs.js';
import { Interrupter } from '../interrupt.js';
import { notice, print } from '../messages.js';
import { count, tableLine } from '../../summary/text.js';

/** The version of what --json prints. */
const MODES_VERSION = 1;
const SHARES = ['motion', 'disparity', 'copy', 'intra', 'split'] as const;

const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
const line = tableLine(26, 12);

function agreement(label: string, { blocks, share }: VectorAgreement): string {
  return `  ${label}: ${blocks > 0 ? `${percent(share)} of ${count(blocks, 'block')}` : 'there is none'}`;
}

function describe(
  title: string,
  { pictures, rows, neighbourWithoutResidual, neighbourWithResidual }: ModeStatistics,
): string {
  if (pictures === 0) return `${title}: no picture is predicted from an earlier one`;
  return [
    `${title}, ${count(pictures, 'predicted picture')}: how a macroblock is coded, given the blocks around it`,
    line('neighbours', ['macroblocks', ...SHARES]),
    ...rows.map((row) =>
      line(row.neighbours, [
        String(row.macroblocks),
        ...SHARES.map((key) => (row.macroblocks ? percent(row[key]) : '-')),
      ]),
    ),
    'An 8x8 block has, to half a sample, the vector of a neighbour',
    agreement('without residual', neighbourWithoutResidual),
    agreement('with residual', neighbourWithResidual),
  ].join('\n');
}

/** `framemend inspect --modes`. */
export async function runModes(name: string, flags: InputFlags & { readonly json?: boolean }): Promise<void> {
  const input = await openWithFlags(name, flags, notice);
  const interrupter = new Interrupter([input]);
  const counters: ModeCounter[] = [];
  try {
    // Only modes are counted, so holes need no samples.
    for await (const { views } of decode(input.units, {
      conceal: () => undefined,
      withMacroblocks: true,
      onNotice: notice,
    })) {
      for (const { macroblocks, time, view } of views.flatMap(({ pictures }) => pictures)) {
        if (macroblocks) (counters[view] ??= createModeCounter()).add({ macroblocks, time, view });
      }
      await interrupter.check();
    }
  } finally {
    input.close();
  }
  const views = counters.map((counter) => counter.statistics());
  const titles = views.length > 1 ? ['Left view', 'Right view'] : ['One view'];
  print(
    flags.json
      ? JSON.stringify({ version: MODES_VERSION, views })
      : views.map((each, view) => describe(titles[view], each)).join('\n\n'),
  );
}
