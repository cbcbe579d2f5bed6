// An output is whole, or the command fails and leaves the older file.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { workspace } from './support.js';

const { file, read, json, write, named, run, start, ffmpeg } = workspace();
const damaged = testData('high-damaged.264');

describe('a reader that goes away', () => {
  async function withoutReader(...args: string[]) {
    const { child, ended } = start(['conceal', ...args, '-s', 'copy']);
    child.stdout.destroy();
    if (args[0] === '-') child.stdin.on('error', () => undefined).write(fs.readFileSync(testData('sample.264')));
    return (await ended).status;
  }

  test('from the report does not cost the video', async () => {
    expect(await withoutReader(damaged, '-o', 'kept.yuv', '--report', '-')).toBe(0);
    expect(read('kept.yuv')).toHaveLength(24 * 256 * 144 * 1.5);
  });

  test('from the video does not cost the report', async () => {
    expect(await withoutReader(damaged, '-o', '-', '--report', 'kept.json')).toBe(0);
    expect(json('kept.json').frames).toHaveLength(24);
  });

  test('from the video ends an input that is still open', async () => {
    expect(await withoutReader('-', '-o', '-', '--report', 'live.json')).toBe(0);
    expect(json('live.json').summary.frames).toBeGreaterThan(0);
  });
});

test('outputs may have long names that begin alike', () => {
  const [video, report] = ['a', 'b'].map((last) => `${'n'.repeat(245)}${last}.yuv`);
  expect(run(['conceal', damaged, '-o', video, '--report', report, '-s', 'copy']).status).toBe(0);
  expect(named('nnn')).toEqual([video, report]);
});

describe.skipIf(!hasFfmpeg() || process.platform === 'win32')('through FFmpeg', () => {
  const clip = 'sound.mkv';
  const lavfi = (graph: string) => ['-f', 'lavfi', '-i', graph];
  beforeAll(
    () =>
      void ffmpeg(
        ...lavfi('testsrc2=s=64x64:d=0.4'),
        ...lavfi('anoisesrc=d=2'),
        '-c:a',
        'ac3',
        clip,
        '-an',
        'silent.h264',
      ),
  );

  /** An environment whose FFmpeg runs between some lines of shell, in which `$out` is the file that it writes. */
  function wrapped(before: string, after = '') {
    const real = String(execFileSync('sh', ['-c', 'command -v ffmpeg'])).trim();
    fs.mkdirSync(file('bin'), { recursive: true });
    const script = `#!/bin/sh\nfor out; do :; done\nout=\${out#file:}\n${before}\n'${real}' "$@" || exit\n${after}\n`;
    fs.writeFileSync(file('bin', 'ffmpeg'), script, { mode: 0o755 });
    return { env: { ...process.env, PATH: `${file('bin')}${path.delimiter}${process.env.PATH}` } };
  }

  function expectOlderFile(name: string, input: string, options: object, message: RegExp) {
    write(name, 'older');
    const { status, stderr } = run(['conceal', input, '-o', name, '--recode'], options);
    expect(stderr).toMatch(message);
    expect([status, String(read(name)), named('old')]).toEqual([1, 'older', [name]]);
    fs.rmSync(file(name));
  }

  // A limit on the size of files fails a write as a full disk does, and needs no rights. It counts in 512 bytes.
  const limit = (bytes: number) => `trap '' XFSZ; ulimit -f ${bytes / 512}`;

  test('no room for the end of the file leaves the older one', () => {
    expectOlderFile(
      'old.mp4',
      'silent.h264',
      wrapped(limit(1024)),
      /^framemend: cannot write old.mp4: file too large\n$/,
    );
  });

  test('no room for the sound is not blamed on the sound', () => {
    const options = wrapped(`case "$*" in *${clip}*) ${limit(1024)};; esac`);
    expectOlderFile('old.mkv', clip, options, /^framemend: cannot write old.mkv: file too large\n$/);
  });

  test.each(['old.mp4', 'old.mkv'])('an unfinished %s is noticed, though FFmpeg says nothing', (name) => {
    const options = wrapped('', 'if [ -f "$out" ]; then head -c 2000 "$out" > part; mv part "$out"; fi');
    expectOlderFile(name, 'silent.h264', options, /left the file unfinished/);
  });

  test('the longest name has room for the sound', () => {
    const name = `${'s'.repeat(251)}.mp4`;
    expect(run(['conceal', clip, '-o', name]).status).toBe(0);
    expect(named('sss')).toEqual([name]);
    expect(ffmpeg('-i', name, '-vn', '-f', 's16le', '-').length).toBeGreaterThan(90_000);
  });
});
