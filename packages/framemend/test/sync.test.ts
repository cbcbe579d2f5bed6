import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { workspace } from './support.js';

const { ffmpeg, file, read, run, write } = workspace();

/** A dark, silent transport stream, with a flash and a beep in its last second. */
function recording(seconds, offset = 0) {
  const on = `gte(t,${seconds - 1})`;
  return ffmpeg(
    ...['-f', 'lavfi', '-i', `color=black:32x32:r=10:d=${seconds},drawbox=c=white:t=fill:enable='${on}'`],
    ...['-f', 'lavfi', '-i', `aevalsrc='${on}*sin(3000*t)':s=16000:d=${seconds}`],
    ...['-c:v', 'libx264', '-g', '20', '-c:a', 'aac', '-output_ts_offset', `${10 + offset}`, '-f', 'mpegts', '-'],
  );
}

/** When the flashes and the beeps begin in the repair of `input`. */
function marksIn(input) {
  expect(run(['conceal', write('in.ts', input), '-o', 'out.mkv', '--strategy', 'copy']).status).toBe(0);
  const filters = ['-vf', 'blackdetect=d=0.1', '-af', 'silencedetect=d=0.3:n=-30dB'];
  const log = String(spawnSync('ffmpeg', ['-copyts', '-i', file('out.mkv'), ...filters, '-f', 'null', '-']).stderr);
  return [/black_end:(\S+)/g, /silence_end: (\S+)/g].map((mark) => [...log.matchAll(mark)].map(([, time]) => +time));
}

describe.skipIf(!hasFfmpeg())('picture and sound stay together', () => {
  test('where two recordings overlap by under a second', () => {
    const [flashes, beeps] = marksIn(Buffer.concat([recording(3), recording(3, 2.3)]));
    expect(flashes[1] - flashes[0]).toBeCloseTo(3);
    expect(Math.abs(beeps[1] - flashes[1])).toBeLessThan(0.15);
  });

  test.each(['avi', 'flv', 'vob'])('out of .%s, with B pictures', (ending) => {
    const sound = ['-c:a', 'mp3', '-ar', '44100'];
    ffmpeg('-i', write('source.ts', recording(3)), '-c:v', 'copy', ...sound, `made.${ending}`);
    const [[flash], [beep]] = marksIn(read(`made.${ending}`));
    expect(flash).toBeCloseTo(2, 0);
    expect(Math.abs(beep - flash)).toBeLessThan(0.1);
  });

  test('through an outage of over ten seconds', () => {
    const whole = recording(30);
    const at = (share) => 188 * Math.round((share * whole.length) / 188);
    const [[flash], [beep]] = marksIn(Buffer.concat([whole.subarray(0, at(0.15)), whole.subarray(at(0.75))]));
    expect(flash).toBeCloseTo(29, 0);
    expect(Math.abs(beep - flash)).toBeLessThan(0.15);
  });
});
