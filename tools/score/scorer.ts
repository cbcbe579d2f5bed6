// Mean scores over cases. Each case's are kept, so that tables share their decodes and a stopped run resumes.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { mean } from '../../packages/lab/src/quality.js';
import { findFfmpeg } from '../../packages/lab/src/node/ffmpeg/process.js';
import { root } from '../build/workspace.mjs';
import type { Case } from '../corpus/cases.mjs';
import { neededFromCorpus } from '../corpus/folder.mjs';
import type { Kind } from './kinds.js';
import { type Scores, measureCase } from './measure.js';
import { FFMPEG, type Method } from './playing.js';

/** A change to any of these outdates every kept score. */
function codeFiles(): string[] {
  const dist = path.join(root, 'packages/framemend/dist');
  const built = fs.readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.js'));
  const own = ['measure.ts', 'playing.ts'].map((name) => path.join(root, 'tools/score', name));
  return [...built.sort().map((name) => path.join(dist, name)), ...own];
}

const digest = (text: string, files: readonly string[]): string =>
  files.reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash('sha256').update(text)).digest('hex');

export class Scorer {
  private readonly build = digest('', codeFiles());

  constructor(
    private readonly cases: readonly Case[],
    private readonly cacheFolder: string,
  ) {
    fs.mkdirSync(cacheFolder, { recursive: true });
  }

  casesOf(...kinds: Kind[]): Case[] {
    return this.cases.filter(({ suite }) => kinds.includes(suite as Kind));
  }

  /** Those of `kinds` that have cases. */
  present(kinds: readonly Kind[]): Kind[] {
    return kinds.filter((kind) => this.casesOf(kind).length > 0);
  }

  /** NaN without cases. */
  async mean(cases: readonly Case[], method: Method, figure: keyof Scores = 'luma'): Promise<number> {
    const figures = [];
    for (const testCase of cases) figures.push((await this.scores(testCase, method))[figure]);
    return mean(figures);
  }

  private async scores(testCase: Case, method: Method): Promise<Scores> {
    const files = [testCase.source, ...testCase.inputs.map(({ stream }) => stream)].map(neededFromCorpus);
    const settings = [this.build, testCase, method === FFMPEG ? findFfmpeg() : method];
    const file = path.join(this.cacheFolder, `${digest(JSON.stringify(settings), files)}.json`);
    if (!fs.existsSync(file)) {
      console.error(`${testCase.name}: ${JSON.stringify(method)}`);
      fs.writeFileSync(`${file}.${process.pid}`, JSON.stringify(await measureCase(testCase, method)));
      fs.renameSync(`${file}.${process.pid}`, file);
    }
    return JSON.parse(fs.readFileSync(file, 'utf8'));
  }
}
