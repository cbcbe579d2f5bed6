import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { testData } from '../../../tools/testing/environment.js';
import { md5, workspace } from './support.js';

const { file, read, json, write, named, run, start } = workspace();
const damaged = testData('high-damaged.264');
const FRAME_BYTES = 256 * 144 * 1.5;

describe('conceal', () => {
  test('writes the same frames to a .yuv file and, from a pipe, as Y4M to standard output', () => {
    const toFile = run(['conceal', damaged, '-o', 'out.yuv', '--lookahead', '0', '--threads', '1']);
    expect(toFile).toMatchObject({ status: 0, stderr: expect.stringMatching(/24 frames.*\n.*macroblocks/) });
    const { stdout, stderr } = run(['conceal', '-', '-o', '-', '-q'], { input: fs.readFileSync(damaged) });
    const [header, ...frames] = stdout.toString('latin1').split('FRAME\n');
    expect(header).toMatch(/^YUV4MPEG2 W256 H144 F24:1 Ip/);
    expect(md5(Buffer.from(frames.join(''), 'latin1'))).toBe(md5(read('out.yuv')));
    expect(frames).toHaveLength(24);
    expect(stderr).toBe('');
  });

  test('reports the macroblocks that inspect finds, also in frames that it drops', () => {
    run(['conceal', damaged, '-o', 'kept.yuv', '-s', 'wavg', '--on-damage', 'drop', '--report', 'report.json']);
    const { version, frames, summary } = json('report.json');
    const inspection = JSON.parse(String(run(['inspect', damaged, '--json']).stdout));
    const reported = frames.flatMap(({ index, pictures }) => pictures[0].lost.map(({ address }) => [index, address]));
    const found = inspection.damage.flatMap(({ frame, runs }) =>
      runs.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, n) => [frame, first + n])),
    );
    expect([version, frames.length]).toEqual([1, 24]);
    expect(reported).toEqual(found);
    expect(summary).toMatchObject({ lostMacroblocks: found.length, strategies: { wavg: expect.any(Number) } });
    expect(read('kept.yuv').length).toBe(FRAME_BYTES * frames.filter(({ output }) => output === 'shown').length);
  });

  test('takes a plug-in, named in a config that was saved as UTF-16', () => {
    const conceal = '({ scene }) => scene.picture.planes.every(({ data }) => data.fill(7))';
    const plugin = write(
      'mine.mjs',
      `export default { name: 'mine', summary: 'Paints', parameters: {}, conceal: ${conceal} };`,
    );
    const config = write('mine.json', Buffer.from('\ufeff{ "default": [{ "use": "mine" },] } // mine', 'utf16le'));
    run(['conceal', damaged, '-o', 'mine.yuv', '--plugin', plugin, '-s', config, '--report', 'mine-report.json']);
    expect(Object.keys(json('mine-report.json').summary.strategies)).toEqual(['mine']);
    expect(String(run(['strategies', '--plugin', plugin]).stdout)).toContain('mine: Paints');
  });

  test('keeps what a plug-in logs out of the video on standard output', () => {
    const conceal = '() => (console.log("a hole"), false)';
    const plugin = write(
      'talk.mjs',
      `export default { name: 'talk', summary: 'Logs', parameters: {}, conceal: ${conceal} };`,
    );
    const { stdout, stderr } = run(['conceal', damaged, '-o', '-', '--plugin', plugin, '-s', 'talk']);
    expect(stdout.length - stdout.indexOf('FRAME')).toBe(24 * ('FRAME\n'.length + FRAME_BYTES));
    expect(stderr).toContain('a hole');
  });

  test('writes through a link to a file that is not there yet, under the longest of names', () => {
    const name = `${'é'.repeat(125)}.yuv`;
    fs.symlinkSync(name, file('ahead.yuv'));
    expect(run(['conceal', damaged, '-o', 'ahead.yuv', '-s', 'copy']).status).toBe(0);
    expect(read(name)).toHaveLength(24 * FRAME_BYTES);
  });

  test("takes a preset's printed config, with the same result", () => {
    const config = write('bma.json', run(['strategies', 'bma']).stdout);
    const [byFile, byName] = [config, 'bma'].map((strategy) => run(['conceal', damaged, '-o', '-', '-s', strategy]));
    expect(byFile.status).toBe(0);
    expect(md5(byFile.stdout)).toBe(md5(byName.stdout));
  });
});

test('inspect says what the stream is and where it is damaged', () => {
  const text = String(run(['inspect', testData('high-damaged.ts')]).stdout);
  expect(text).toMatch(
    /MPEG transport stream.*PID 0x100: H.264.*High.*256x144, 24 frames a second.*packets missing.*frame \d+/s,
  );
});

describe('ends cleanly', () => {
  const output = ['-o', 'failed.y4m'];
  test.each([
    ['an empty file', [write('empty.264', ''), ...output], /is empty/],
    ['a file that is not H.264', [write('text.264', 'hello'), ...output, '--report', 'failed.json'], /not H.264/],
    ['a missing path', ['absent.264', ...output], /cannot read absent.264: no such file/],
    ['an unwritable output', [damaged, '-o', 'absent/failed.y4m'], /cannot write absent.failed.y4m/],
    ['an unknown ending', [damaged, '-o', 'failed.avi'], /must end in .y4m/],
    ['an unknown strategy', [damaged, ...output, '-s', 'bam'], /choose from auto/],
    [
      'a wrong config',
      [damaged, ...output, '-s', write('wrong.json', '{"intra":[{"use":"x"}]}')],
      /wrong.json: intra\[0\].use.*wavg/,
    ],
    ['a broken plug-in', [damaged, ...output, '--plugin', write('broken.mjs', 'export {')], /plug-in broken.mjs/],
    ['a wrong flag', [damaged, ...output, '--lookahead', '99'], /from 0 to 16/],
  ])('on %s', (_, args, message) => {
    const { status, stderr } = run(['conceal', ...args]);
    expect([status, stderr.split('\n').length]).toEqual([1, 2]);
    expect(stderr).toMatch(message);
    expect(named('failed')).toEqual([]);
  });

  test('rather than overwrite its input through a link', () => {
    write('input.264', fs.readFileSync(damaged));
    fs.symlinkSync('input.264', file('link.yuv'));
    expect(run(['conceal', 'input.264', '-o', 'link.yuv']).stderr).toMatch(/would overwrite the input/);
    expect(md5(read('input.264'))).toBe(md5(fs.readFileSync(damaged)));
  });

  test('on a closed pipe', async () => {
    const { child, ended } = start(['conceal', testData('sample.264'), '-o', '-']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toEqual({ status: 0, stderr: '' });
  });

  test('on Ctrl-C, leaving nothing half-written', async () => {
    const long = write('long.264', Buffer.concat(Array(300).fill(fs.readFileSync(testData('stereo.264')))));
    const { child, said, ended } = start(['conceal', long, '-o', 'stopped.yuv']);
    await said(/second view/);
    child.kill('SIGINT');
    expect((await ended).status).toBe(130);
    expect(named('stopped')).toEqual([]);
  });
});
