// MP4 and Matroska files that are unusual or damaged as containers.
import fs from 'node:fs';
import { demux } from '@framemend/transport';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { box, clipOf, element, matroska, mp4, placesOf, text, words } from '../../transport/test/file-builder.js';
import { be16, be32, collect, ffmpeg, inChunks, join } from '../../transport/test/support.js';
import { describeDamage } from '../src/summary/damage-text.js';
import { Tally } from '../src/summary/tally.js';
import { conceal } from '../src/index.js';
import { md5 } from './support.js';

async function open(source, options = {}) {
  const notices: string[] = [];
  const input = demux(source, { onNotice: (message) => notices.push(message) });
  const frames = await collect(conceal(input, { strategy: 'copy', ...options }));
  const tally = new Tally();
  for (const frame of frames) tally.add(frame);
  const raw = frames.map(({ planes }) => Buffer.concat(planes.map(({ data }) => data)));
  const damage = describeDamage(tally, input.summary());
  return { frames, raw, hashes: raw.map(md5), format: frames[0].format, notices, damage };
}

const without = (file: Uint8Array, start: number, end: number) => join(file.subarray(0, start), file.subarray(end));
const ratio = (numerator: number, denominator: number) => ({ numerator, denominator });

test.each([
  ['after avcC in Matroska', (clip) => matroska({ ...clip, avcC: join(clip.avcC, box('mvcC', clip.mvcC)) })],
  [
    'in a Matroska mapping',
    (clip) => matroska(clip, { track: [element('41e4', element('41e7', text('mvcC')), element('41ed', clip.mvcC))] }),
  ],
  ['in an MP4 sample entry', (clip) => mp4([{ ...clip, boxes: [box('mvcC', clip.mvcC)] }])],
])("the second view's parameter sets may be only %s", async (_, pack) => {
  const bare = fs.readFileSync(testData('stereo.264'));
  const { hashes, damage } = await open(pack({ ...(await clipOf(bare)), size: [256, 144] }), { view: 'right' });
  expect([hashes, damage]).toEqual([(await open(bare, { view: 'right' })).hashes, 'none found']);
});

describe.skipIf(!hasFfmpeg())('with video from x264', async () => {
  const source = (size: string, frames: number, filters = 'null') => [
    ...['-f', 'lavfi', '-i', `testsrc2=s=${size},${filters}`, '-frames:v', `${frames}`, '-c:v', 'libx264'],
  ];
  async function encode(size: number[], frames: number, settings = '', filters = 'setsar=0', ...more: string[]) {
    const args = [...source(size.join('x'), frames, filters), '-x264-params', `bframes=0${settings}`, ...more];
    const bare = ffmpeg('h264', ...args);
    return { ...(await clipOf(bare)), size, bare, hashes: (await open(bare)).hashes };
  }
  const clip = await encode([64, 48], 12, ':keyint=4:scenecut=0:slices=3');
  const other = await encode([48, 32], 5, ':cabac=0');

  test('each sample entry has its own parameter sets, size and aspect', async () => {
    const wide = { ...other, boxes: [box('pasp', words(4, 3))] };
    const { hashes, frames, damage } = await open(mp4([clip, wide, clip]));
    expect([hashes, damage]).toEqual([[...clip.hashes, ...other.hashes, ...clip.hashes], 'none found']);
    expect(frames.filter(({ format }) => format.sampleAspect).map(({ index }) => index)).toEqual([12, 13, 14, 15, 16]);
  });

  test('an index that is cut gives the samples that it still places', async () => {
    const file = mp4([clip, other]);
    const { hashes, damage } = await open(file.subarray(0, -2));
    expect([hashes, damage]).toEqual([clip.hashes, '5 video samples missing from the file; the file is cut off']);
    await expect(open(file.subarray(0, -30))).rejects.toThrow(/index \(moov\) is cut off/);
  });

  test('an index that lacks only its tail gives every picture', async () => {
    const file = ffmpeg('mp4', ...source('64x48', 12));
    const [whole, cut] = [await open(file), await open(file.subarray(0, placesOf(file, 'udta')[0] + 3))];
    expect([cut.hashes, cut.damage]).toEqual([whole.hashes, 'the file is cut off']);
  });

  test('what a camera appends to a file is no damage', async () => {
    for (const file of [mp4([clip]), matroska(clip)]) {
      expect(await open(join(file, text('Trailer of a camera')))).toMatchObject({ damage: 'none found', notices: [] });
    }
  });

  describe.each([
    ['MP4', (samples) => mp4([{ ...clip, samples }])],
    ['Matroska', (samples) => matroska({ ...clip, samples })],
  ])('samples of %s', (_, pack) => {
    const blanked = (from: number, to: number) =>
      pack(clip.samples.map((sample, n) => (n >= from && n < to ? new Uint8Array(sample.length) : sample)));

    test.each([
      ['first', 0, 4, 8],
      ['middle', 4, 8, 12],
      ['last', 8, 12, 8],
    ])('that are zeros are reported, if they are the %s', async (_, from, to, count) => {
      const { hashes, damage } = await open(blanked(from, to));
      expect(damage).toMatch(/^4 video samples missing/);
      expect(hashes).toHaveLength(count);
      expect(hashes).toEqual(expect.arrayContaining(clip.hashes.toSpliced(from, 4)));
    });

    test('keep the slices after a zeroed start', async () => {
      const { frames } = await open(pack(clip.samples.with(11, clip.samples[11].slice().fill(0, 0, 9))));
      expect(frames[11].damage.pictures[0].lost.map(({ address }) => address)).toEqual([0, 1, 2, 3]);
    });

    test('may be padded with zeros', async () => {
      const { hashes, damage } = await open(pack(clip.samples.map((sample) => join(sample, new Uint8Array(37)))));
      expect([hashes, damage]).toEqual([clip.hashes, 'none found']);
    });
  });

  test('Matroska may strip the first bytes of each block', async () => {
    const stripping = element('6d80', element('6240', element('5034', element('4254', 3), element('4255', [0, 0]))));
    const file = matroska(
      { ...clip, samples: clip.samples.map((sample) => sample.subarray(2)) },
      { track: [stripping] },
    );
    expect((await open(file)).hashes).toEqual(clip.hashes);
  });

  describe.each([
    ['with offsets from the start of the file', ['-movflags', 'frag_keyframe+empty_moov']],
    ['with offsets from their own start', ['-movflags', 'frag_keyframe+empty_moov+default_base_moof']],
    ['of Smooth Streaming', ['-f', 'ismv']],
  ])('fragments %s', async (_, args) => {
    const file = ffmpeg('mp4', ...source('64x48', 25), '-x264-params', 'keyint=5:scenecut=0', ...args);
    const [moofs, mdats] = [placesOf(file, 'moof'), placesOf(file, 'mdat')];
    const whole = await open(file);

    test.each([
      ['one is missing', without(file, moofs[1], moofs[2]), 5, 10],
      ['three are missing', without(file, moofs[1], moofs[4]), 5, 20],
      ['a header is zeroed', file.slice().fill(0, moofs[1], mdats[1] + 8), 5, 10],
      ['a table is zeroed', file.slice().fill(0, moofs[1] + 24, mdats[1]), 5, 10],
      ['a size is wrong', file.slice().fill(0x7f, moofs[2], moofs[2] + 1), 10, 15],
      ['bytes are missing', without(file, mdats[1] + 99, moofs[2] - 9), 5, 10],
    ])('keep their places when %s', async (_, damaged, from, to) => {
      for (const input of [damaged, inChunks(damaged, 700)]) {
        const { hashes, damage } = await open(input);
        expect(hashes).toHaveLength(25);
        expect(hashes.toSpliced(from, to - from)).toEqual(whole.hashes.toSpliced(from, to - from));
        expect(damage).toMatch(/missing from the file|structure is broken/);
      }
    });

    test.each([
      ['first', moofs[0], moofs[1]],
      ['last', moofs[4], placesOf(file, 'mfra')[0]],
    ])('are missed by the list at the end, if they are the %s', async (_, start, end) => {
      expect((await open(without(file, start, end))).damage).toBe('5 video samples missing from the file');
    });
  });

  describe('between fragments', () => {
    const flags = ['-movflags', 'frag_keyframe+empty_moov+default_base_moof'];
    const file = ffmpeg('mp4', ...source('64x48', 15), '-x264-params', 'keyint=5:scenecut=0', ...flags);
    const patched = (type: string, offset: number, value: (n: number) => number) => {
      const copy = file.slice();
      placesOf(file, type).forEach((at, n) => copy.set(be32(value(n)), at + offset));
      return copy;
    };

    test.each([
      ['a pause', patched('tfdt', 16, (n) => 20_000 * n)],
      ['a step in their numbers', patched('mfhd', 12, (n) => 1 + 7 * n)],
    ])('%s is no loss', async (_, input) => {
      expect(await open(input)).toMatchObject({ hashes: (await open(file)).hashes, damage: 'none found' });
    });

    test('a gap after the samples of the index is a loss', async () => {
      const mixed = ffmpeg(
        'mp4',
        ...source('64x48', 15),
        '-x264-params',
        'keyint=5:scenecut=0',
        '-movflags',
        'frag_keyframe+skip_trailer',
      );
      const [from, to] = placesOf(mixed, 'moof');
      const { hashes, damage } = await open(without(mixed, from, to));
      expect([hashes.length, damage]).toEqual([15, expect.stringMatching(/^5 video samples missing/)]);
    });

    test('another index starts another recording', async () => {
      const second = ffmpeg('mp4', ...source('48x32', 5), ...flags);
      const { hashes, frames, damage } = await open(join(file, second));
      expect([hashes, damage]).toEqual([[...(await open(file)).hashes, ...(await open(second)).hashes], 'none found']);
      expect(frames.at(-1).pts - frames[0].pts).toBeCloseTo(19 / 25);
    });
  });

  test.each([
    ['its start', [[280, 200]], 5],
    ['its end', [[400, 0]], 2],
    [
      'its middle',
      [
        [80, 0],
        [200, 280],
      ],
      5,
    ],
    [
      'nothing, with a delay',
      [
        [500, -1],
        [480, 0],
      ],
      0,
    ],
  ])('an edit list that hides %s is told of', async (_, edits, hidden) => {
    const { hashes, notices } = await open(mp4([clip], { edits }));
    expect(hashes).toEqual(clip.hashes);
    expect(notices).toEqual(hidden ? [expect.stringContaining(`edit list hides ${hidden} pictures`)] : []);
  });

  describe('what only the container states', () => {
    const colr = box('colr', text('nclx'), be16(9), be16(16), be16(10), [0x80]);
    const colour = element('55b0', element('55bb', 9), element('55ba', 16), element('55b1', 10), element('55b9', 2));
    const display = (width: number, height: number) => [element('54b0', width), element('54ba', height)];

    test.each([
      ['MP4', mp4([{ ...clip, boxes: [colr, box('pasp', words(8, 6))] }])],
      ['the size of an MP4 track', mp4([{ ...clip, boxes: [colr] }], { trackSize: [64, 36] })],
      ['an MP4 matrix', mp4([{ ...clip, boxes: [colr] }], { matrix: [4 / 3, 0, 0, 1] })],
      ['Matroska', matroska(clip, { video: [colour, ...display(16, 9)] })],
    ])('is kept: aspect and colours in %s', async (_, file) => {
      expect((await open(file)).format).toMatchObject({
        sampleAspect: ratio(4, 3),
        colour: { primaries: 9, transfer: 16, matrix: 10 },
        fullRange: true,
      });
    });

    test.each([
      ['MP4', mp4([{ ...clip, boxes: [box('clap', words(52, 1, 80, 2, -2, 1, 2, 1))] }])],
      [
        'Matroska',
        matroska(clip, { video: [element('54cc', 4), element('54dd', 8), element('54bb', 6), element('54aa', 2)] }),
      ],
    ])('is kept: cropping in %s', async (_, file) => {
      const { raw, format } = await open(file);
      const cropped = ffmpeg(
        'yuv',
        '-i',
        `data:video/h264;base64,${Buffer.from(clip.bare).toString('base64')}`,
        '-vf',
        'crop=52:40:4:6',
      );
      expect([format.width, format.height, format.sampleAspect]).toEqual([52, 40, undefined]);
      expect(md5(Buffer.concat(raw))).toBe(md5(cropped));
    });

    test("gives way to the stream's own colours, exact aspect and later changes", async () => {
      const [narrow, wide] = [
        await encode([64, 48], 2, ':colormatrix=bt709', 'setsar=32/27'),
        await encode([64, 48], 2, '', 'setsar=2'),
      ];
      const inBand = join(
        ...(await collect(demux(wide.bare).units))
          .flat()
          .slice(0, 2)
          .flatMap(({ data }) => [be32(data.length), data]),
      );
      const samples = [...narrow.samples, join(inBand, wide.samples[0]), wide.samples[1]];
      const { frames } = await open(matroska({ ...narrow, samples }, { video: [colour, ...display(76, 48)] }));
      expect(frames.map(({ format }) => format.sampleAspect)).toEqual([
        ratio(32, 27),
        ratio(32, 27),
        ratio(2, 1),
        ratio(2, 1),
      ]);
      expect(frames[0].format).toMatchObject({ colour: { primaries: 9, matrix: 1 }, fullRange: false });
    });

    test('is not applied twice, where the stream crops the same lines', async () => {
      const file = matroska({ ...clip, size: [64, 56] }, { video: [element('54aa', 8)] });
      expect((await open(file)).hashes).toEqual(clip.hashes);
      const padded = mp4([{ ...clip, size: [64, 56] }], { trackSize: [64, 48] });
      expect((await open(padded)).format.sampleAspect).toBeUndefined();
    });

    test.each([
      [[1, 0, 0, 1], undefined],
      [[0, 1, -1, 0], { mirrored: false, rotation: 90 }],
      [[-1, 0, 0, -1], { mirrored: false, rotation: 180 }],
      [[1, 0, 0, -1], { mirrored: true, rotation: 180 }],
      [[0, -1, -1, 0], { mirrored: true, rotation: 90 }],
    ])('is kept: the matrix %j', async (matrix, orientation) => {
      expect((await open(mp4([clip], { matrix }))).format.orientation).toEqual(orientation);
    });

    test('is kept: a mirroring in Matroska', async () => {
      const pose = element('7670', element('7673', be32(0x43340000)), element('7675', be32(0x42b40000)));
      expect((await open(matroska(clip, { video: [pose] }))).format.orientation).toEqual({
        mirrored: true,
        rotation: 270,
      });
    });
  });

  describe('the rate of Matroska, whose times are milliseconds', async () => {
    const rateless = await encode([16, 16], 90, '', 'null', '-enc_time_base', '1/90000', '-fps_mode', 'passthrough');

    test.each([
      [30000, 1001],
      [30, 1],
      [24000, 1001],
      [60000, 1001],
      [25, 2],
    ])('is exactly %i/%i', async (numerator, denominator) => {
      const rate = numerator / denominator;
      const short = { ...rateless, samples: rateless.samples.slice(0, 5) };
      const stated = matroska(short, { rate, track: [element('23e383', Math.round(1e9 / rate))] });
      for (const input of [
        matroska(rateless, { rate }),
        matroska(rateless, { rate, pause: 1013 }),
        inChunks(stated, 100),
      ]) {
        expect((await open(input)).format.frameRate).toEqual(ratio(numerator, denominator));
      }
    });
  });
});
