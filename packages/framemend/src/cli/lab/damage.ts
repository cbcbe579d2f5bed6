import { InputError } from '@framemend/bitstream-model';
import { type DamageOptions, type LossModel, damage, parsePattern, parseSelection } from '@framemend/lab';
import { createOutputFile, openInputFile, readSmallFile } from '@framemend/transport/node';
import { say } from '../messages.js';
import { count } from '../../summary/text.js';

interface DamageFlags extends DamageOptions {
  readonly output: string;
  readonly loss?: number;
  readonly burst?: number;
  readonly seed?: number;
  readonly pattern?: string;
  readonly drop?: string;
  readonly outage?: number;
  readonly at?: number;
}

const MAX_INPUT_BYTES = 2 ** 31 - 1;

function readPattern(file: string): boolean[] {
  const bytes = readSmallFile(file);
  try {
    return parsePattern(bytes);
  } catch (cause) {
    throw new InputError(`${file}: ${(cause as Error).message}`, { cause });
  }
}

function modelOf({ loss, burst, seed, pattern, drop, outage, at }: DamageFlags): LossModel {
  if (outage !== undefined) return { outage, at, seed };
  if (at !== undefined) throw new InputError('--at goes with --outage');
  if (loss !== undefined) return { percent: loss, burst, seed };
  if (pattern !== undefined) return { pattern: readPattern(pattern), seed };
  if (drop !== undefined) return { chosen: parseSelection(drop) };
  throw new InputError('say what to lose, with --outage, --loss, --pattern or --drop');
}

async function readWhole(name: string): Promise<Uint8Array> {
  const input = openInputFile(name);
  const tooLarge = new InputError(`${name} is larger than the 2 GiB that can be damaged at once`);
  try {
    const { bytes } = input;
    if ('read' in bytes) {
      if (bytes.size > MAX_INPUT_BYTES) throw tooLarge;
      return await bytes.read(0, bytes.size);
    }
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of bytes as AsyncIterable<Uint8Array>) {
      if ((length += chunk.length) > MAX_INPUT_BYTES) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } finally {
    input.close();
  }
}

export async function runDamage(input: string, flags: DamageFlags): Promise<void> {
  const model = modelOf(flags);
  const { bytes, unit, exposed, lost } = damage(await readWhole(input), model, flags);
  if ('chosen' in model && lost === 0)
    throw new InputError(`--drop ${flags.drop} names none of the ${count(exposed, unit)}`);
  const file = createOutputFile(flags.output, [input, flags.pattern ?? input]);
  try {
    file.write([bytes]);
    file.finish();
  } finally {
    file.discard();
  }
  say(`lost ${lost} of ${count(exposed, unit)} (${((100 * lost) / (exposed || 1)).toFixed(1)} %)`);
}
