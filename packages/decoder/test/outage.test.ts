import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { decodeAll, isSlice, typesOf, unitsOf } from './decoding.js';
import { tinyStream } from './tiny-stream.js';
import { ffmpeg } from './x264.js';

const range = (count) => Array.from({ length: count }, (_, i) => i);
const TRANSPORTS = { RTP: { checked: true, counted: true }, 'MPEG-TS': { checked: true } };

describe.each(Object.entries(TRANSPORTS))('beside a pause in %s', (_, marks) => {
  const { sets, slice } = tinyStream();

  /** IDR pictures 25 frames apart, a pause of 3 s before frame `at`, and one packet lost there with `lost` frames. */
  async function types(at, lost) {
    const units = range(75).flatMap((i) => {
      const frameNum = i % 25;
      const unit = slice({ idr: frameNum === 0, frameNum, values: frameNum ? undefined : [9, 9] });
      const packetsLost = Number(i === at + lost);
      return i >= at && i < at + lost ? [] : [{ ...unit, ...marks, packetsLost, pts: i / 25 + (i < at ? 0 : 3) }];
    });
    return typesOf(await decodeAll([...sets, ...units]));
  }

  const whole = `I${'P'.repeat(24)}`.repeat(3);
  const places = marks.counted ? [12, 17, 26, 45, 50] : [12, 17];

  test.each(places)('a lost packet that held no picture adds none at %i', async (at) => {
    expect(await types(at, 0)).toBe(whole);
  });

  test.each(places)('a lost packet that held a picture adds one at %i', async (at) => {
    expect(await types(at, 1)).toBe([...whole].with(at, '_').join(''));
  });
});

test('a gap in frame_num adds no picture for which neither the packets nor the clock have room', async () => {
  const { sets, slice } = tinyStream();
  const units = range(20).map((i) => ({
    ...slice({ idr: i === 0, frameNum: i < 12 ? i : i + 5, poc: 2 * i, values: i ? undefined : [9, 9] }),
    ...{ ...TRANSPORTS.RTP, pts: i / 25 },
  }));
  expect(await decodeAll([...sets, ...units])).toHaveLength(20);
});

describe.skipIf(!hasFfmpeg()).each([
  ['P pictures', 'bframes=0:keyint=50'],
  ['intra refresh', 'bframes=0:ref=1:intra-refresh=1:keyint=20'],
  ['B pictures', 'bframes=3:b-adapt=0:keyint=50'],
  ['B pictures and no IDR picture', 'bframes=2:b-adapt=0:b-pyramid=none:keyint=infinite'],
])('an outage with %s', (_, parameters) => {
  const FRAMES = 720;

  test('keeps the number and the times of the pictures', async () => {
    const source = ['-f', 'lavfi', '-i', 'testsrc=size=16x16', '-frames:v', `${FRAMES}`, '-pix_fmt', 'yuv420p'];
    const stream = ffmpeg([...source, '-x264-params', `scenecut=0:${parameters}`, '-c:v', 'libx264', '-f', 'nut']);
    const rows = String(ffmpeg(['-i', '-', '-c', 'copy', '-f', 'framecrc'], stream)).matchAll(/^0, +\S+, +(\d+)/gm);
    const stamps = [...rows].map(([, pts]) => Number(pts));
    const places = stamps.map((pts) => stamps.filter((other) => other < pts).length);
    const units = unitsOf(ffmpeg(['-i', '-', '-c', 'copy', '-bsf:v', 'dump_extra', '-f', 'h264'], stream));
    const sets = units.filter((unit) => !isSlice(unit)).slice(0, 2);
    const slices = units.filter(isSlice).map((unit, i) => ({ ...unit, pts: places[i] / 25 }));
    // prettier-ignore
    const outages = [[20, 3], [48, 5], [21, 15], [22, 16], [13, 32], [30, 20], [33, 50], [45, 21], [11, 137], [27, 600]];
    for (const [index, [at, count]] of outages.entries()) {
      const marks = Object.values(TRANSPORTS)[index % 2];
      const length = 50 * Math.ceil((at + count + 10) / 50) + 1;
      const end = slices.findIndex((_, i) => i >= length && places[i] > Math.max(...places.slice(0, i)));
      const kept = slices
        .slice(0, end)
        .map((unit, i) => ({ ...unit, ...marks, packetsLost: i === at + count ? count : 0 }));
      const frames = await decodeAll([...sets, ...kept.toSpliced(at, count)]);
      const lost = [...frames.keys()].filter((i) => typesOf([frames[i]]) === '_');
      expect(lost, `${count} from ${at}`).toEqual(places.slice(at, at + count).sort((a, b) => a - b));
      expect(frames.map(({ pts }) => Math.round(25 * pts))).toEqual(range(end));
    }
  });
});
