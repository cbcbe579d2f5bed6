import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const isTypeScript = (file: string): boolean => /\.m?ts$/.test(file);

/** A file's name as the user would type it. */
export const shown = (file: string): string => path.relative('.', file);

/** Names the place of a syntax error. It is a plain `Error`, to tell it from the engine's, which name none. */
const faultAt = (file: string, line: number, problem: string): Error =>
  new Error(`${shown(file)}, line ${line}: ${problem}`);

/** The JavaScript of a module. Types are removed and not checked, and every line keeps its number. */
export async function javaScriptOf(file: string): Promise<string> {
  const text = new TextDecoder().decode(fs.readFileSync(file));
  if (!isTypeScript(file)) return text;
  const { transform } = await import('sucrase');
  try {
    return transform(text, { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number } };
    throw loc ? faultAt(file, loc.line, message.replace(/ \(\d+:\d+\)$/, '')) : error;
  }
}

/** Node tells where a module's syntax is wrong only on standard error, so another Node is asked. */
export async function findSyntaxError(files: readonly string[]): Promise<Error | undefined> {
  for (const file of files.filter((name) => /\.m?[jt]s$/.test(name) && !name.includes('node_modules'))) {
    const input = await javaScriptOf(file);
    const { stderr } = spawnSync(process.execPath, ['--input-type=module', '--check'], { input, encoding: 'utf8' });
    const [, line, problem] = /^\[stdin\]:(\d+)$[^]*^SyntaxError: (.*)$/m.exec(stderr) ?? [];
    if (problem) return faultAt(file, Number(line), problem);
  }
  return undefined;
}
