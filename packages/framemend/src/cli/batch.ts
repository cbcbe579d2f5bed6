// Several inputs, or one, into a folder.
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '@framemend/bitstream-model';
import { attempt } from '@framemend/io/node';
import { OUTPUT_FORMATS, type ConcealFlags } from './conceal-flags.js';
import { notice, say } from './messages.js';
import { count } from '../summary/text.js';

const isFolder = (name: string): boolean => fs.existsSync(name) && fs.statSync(name).isDirectory();
const namesVideo = (name: string): boolean =>
  OUTPUT_FORMATS.some((format) => name.toLowerCase().endsWith(`.${format}`));

export const isBatch = (names: readonly string[], { output }: ConcealFlags): boolean =>
  names.length > 1 || /[/\\]$/.test(output) || (isFolder(output) && !namesVideo(output));

function check(names: readonly string[], { output, report, right }: ConcealFlags): void {
  const stream = names.find((name) => name === '-' || /^\w{2,}:\/\//.test(name));
  if (stream)
    throw new InputError(`only files can be repaired into a folder, not ${stream === '-' ? 'standard input' : stream}`);
  if (right !== undefined) throw new InputError('--right goes with one input and one output file');
  for (const [flag, folder] of Object.entries({ '-o': output, '--report': report })) {
    const isFileName =
      folder && !isFolder(folder) && (folder === '-' || namesVideo(folder) || folder.endsWith('.json'));
    if (isFileName) throw new InputError(`${flag} must name a folder here, not ${folder}`);
  }
}

/** Each input's name without its ending. Those that would share one keep the ending, and then get a number. */
function stemsOf(names: readonly string[]): string[] {
  const plain = names.map((name) => path.parse(name).name.toLowerCase());
  const taken = new Set<string>();
  return names.map((name, index) => {
    const { name: stem, base } = path.parse(name);
    const wanted = plain.indexOf(plain[index]) === plain.lastIndexOf(plain[index]) ? stem : base;
    let free = wanted;
    for (let number = 2; taken.has(free.toLowerCase()); number++) free = `${wanted}-${number}`;
    taken.add(free.toLowerCase());
    return free;
  });
}

/** Repairs each input in turn. One that fails is named, and the others go on. */
export async function runBatch(
  names: readonly string[],
  flags: ConcealFlags,
  run: (name: string, flags: ConcealFlags) => Promise<void>,
): Promise<void> {
  check(names, flags);
  const { output, report, format = 'mp4', quiet } = flags;
  for (const folder of report === undefined ? [output] : [output, report])
    attempt(`make the folder ${folder}`, () => fs.mkdirSync(folder, { recursive: true }));
  let failures = 0;
  for (const [index, stem] of stemsOf(names).entries()) {
    if (!quiet) say(`[${index + 1}/${names.length}] ${names[index]}`);
    try {
      await run(names[index], {
        ...flags,
        output: path.join(output, `${stem}.${format}`),
        report: report && path.join(report, `${stem}.json`),
      });
    } catch (error) {
      notice(`${names[index]}: ${error instanceof Error ? error.message : String(error)}`);
      failures++;
    }
  }
  if (failures > 0) throw new InputError(`${failures} of ${count(names.length, 'file')} could not be repaired`);
  if (!quiet) say(`Repaired ${count(names.length, 'file')} into ${output}.`);
}
