// npm run oracle -- [--count N] [--first N] [CONTAINER...]
// Makes clean files with FFmpeg, and prints each that the command gets wrong. Those are kept in out/oracle/.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { CONTAINERS, caseOf } from './cases.js';
import { faultsOf, run } from './check.js';

const FOLDER = 'out/oracle';

const options = { count: { type: 'string', default: '65' }, first: { type: 'string', default: '0' } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [first, count] = [Number(values.first), Number(values.count)];
const containers = positionals.length > 0 ? positionals : Object.keys(CONTAINERS);
if (!containers.every((name) => Object.hasOwn(CONTAINERS, name)) || !Number.isInteger(first) || !(count >= 1)) {
  console.error(`usage: npm run oracle -- [--count N] [--first N] [${Object.keys(CONTAINERS).join('|')}]...`);
  process.exit(1);
}

fs.mkdirSync(FOLDER, { recursive: true });
for (const container of containers) {
  let right = 0;
  for (let number = first; number < first + count; number++) {
    const testCase = caseOf(container, number);
    const file = path.join(FOLDER, testCase.name);
    run('ffmpeg', '-v', 'error', '-y', ...testCase.args, file);
    const faults = faultsOf(file, testCase);
    if (faults.length > 0) {
      console.log(`${file}: ${faults.join('; ')}\n    ffmpeg ${testCase.args.join(' ')}`);
      process.exitCode = 1;
    } else {
      fs.rmSync(file);
      right++;
    }
  }
  console.log(`${container}: ${right} of ${count} right`);
}
