// Prints the manual's tables of quality from the corpus, in Markdown. docs/corpus.md describes the command.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../build/workspace.mjs';
import { readCases, saveCase } from '../corpus/cases.mjs';
import { best, chosen, extrapolation, fusion, metrics, quality, stereo, steps } from './auto-tables.js';
import { classic, motionClass, motionClassReadings, sobelAdt, sobelAdtReadings } from './paper-tables.js';
import { Scorer } from './scorer.js';
import type { Table } from './table.js';

const TABLES = new Map(
  Object.entries({
    quality,
    steps,
    best,
    stereo,
    metrics,
    fusion,
    extrapolation,
    classic,
    'motion-class': motionClass,
    'motion-class-readings': motionClassReadings,
    'sobel-adt': sobelAdt,
    'sobel-adt-readings': sobelAdtReadings,
  }),
);
const USAGE = `npm run score -- [TABLE...] [--config CONFIG]... [--only PATTERN] [--save FOLDER] [--cache FOLDER]`;

function tableNamed(name: string): Table {
  const table = TABLES.get(name);
  if (!table) throw new Error(`there is no table "${name}"; choose from ${[...TABLES.keys()].join(', ')}`);
  return table;
}

async function print(rows: ReturnType<Table>): Promise<void> {
  const line = (row: readonly string[]): string => `| ${row.join(' | ')} |`;
  const lines: string[] = [];
  for await (const row of rows) lines.push(line(row), ...(lines.length === 0 ? [line(row.map(() => '---'))] : []));
  console.log(`${lines.join('\n')}\n`);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: {
      config: { type: 'string', multiple: true, default: [] },
      only: { type: 'string', default: '' },
      save: { type: 'string' },
      cache: { type: 'string', default: path.join(root, 'out/score/cache') },
    },
    allowPositionals: true,
  });
  const methods = values.config.map((text) => (text.startsWith('{') ? JSON.parse(text) : text));
  const tables = [...positionals.map(tableNamed), ...(methods.length > 0 ? [chosen(methods)] : [])];
  if (tables.length === 0 && !values.save) throw new Error(`${USAGE}\nThe tables are ${[...TABLES.keys()].join(', ')}`);

  const only = new RegExp(values.only);
  const cases = readCases().filter(({ name, suite }) => only.test(name) || only.test(suite));
  if (cases.length === 0) throw new Error(`no case has a name or a suite that matches "${values.only}"`);
  if (values.save) for (const each of cases) console.log(saveCase(each, values.save).join(' '));
  const scorer = new Scorer(cases, values.cache);
  for (const table of tables) await print(table(scorer));
}

await main().catch((error: Error) => {
  console.error(`score: ${error.message}`);
  process.exitCode = 1;
});
