import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { clipOf, mp4, placesOf } from '../../transport/test/file-builder.js';
import { md5, workspace } from './support.js';

const { file, read, write, run, ffmpeg } = workspace();
const lavfi = (graph: string) => ['-f', 'lavfi', '-i', graph];

/** How many seconds after the picture turns white the sound begins. */
function soundDelay(name: string) {
  const filters = ['-vf', 'negate,blackdetect=d=0', '-af', 'silencedetect=d=0.1'];
  const { stderr } = spawnSync('ffmpeg', ['-copyts', '-i', file(name), ...filters, '-f', 'null', '-'], {
    encoding: 'utf8',
  });
  return Number(/silence_end: (\S+)/.exec(stderr)[1]) - Number(/black_start:(\S+)/.exec(stderr)[1]);
}

function probe(name: string) {
  const args = ['-v', 'error', '-count_packets', '-show_streams', '-of', 'json', file(name)];
  return JSON.parse(String(spawnSync('ffprobe', args).stdout)).streams;
}

const endOfSound = (name: string) => md5(ffmpeg('-i', name, '-vn', '-c', 'copy', '-f', 'adts', '-').subarray(-4000));

const soundPackets = (name: string) =>
  probe(name).flatMap(({ codec_type, nb_read_packets }) => (codec_type === 'audio' ? Number(nb_read_packets) : []));

describe.skipIf(!hasFfmpeg())('through FFmpeg', () => {
  // The video starts half a second after the sound, and skips some frames. Both change at 2 s.
  const video = lavfi(
    "color=black:s=64x64:r=25:d=3,negate=enable='gte(t,2)',select='gte(t,0.5)*not(between(t,1,1.5))'",
  );
  const sound = lavfi("sine=d=3,volume=0:enable='lt(t,2)'");

  test.each([
    ['ts', 'mp4'],
    ['mp4', 'mkv'],
    ['mkv', 'mp4'],
  ])('the sound of a .%s is copied into a .%s, in sync', (from, to) => {
    ffmpeg(...video, ...sound, '-fps_mode', 'passthrough', '-c:v', 'libx264', '-c:a', 'aac', `in.${from}`);
    expect(run(['conceal', `in.${from}`, '-o', `out.${to}`]).status).toBe(0);
    expect(Math.abs(soundDelay(`out.${to}`) - soundDelay(`in.${from}`))).toBeLessThan(0.025);
    expect(endOfSound(`out.${to}`)).toBe(endOfSound(`in.${from}`));
  });

  test('sound that MP4 cannot hold is converted', () => {
    ffmpeg(...video, ...sound, '-fps_mode', 'passthrough', '-c:v', 'libx264', '-c:a', 'pcm_mulaw', 'law.mov');
    expect(run(['conceal', 'law.mov', '-o', 'law.mp4']).stderr).toMatch(/converted to AAC/);
    expect(Math.abs(soundDelay('law.mp4') - soundDelay('law.mov'))).toBeLessThan(0.025);
  });

  test('a change of size is kept in .yuv, and fitted to the first size in Y4M', () => {
    const part = (size: string) => ffmpeg(...lavfi(`color=white:s=${size}:r=2:d=1`), '-f', 'h264', '-');
    write('sizes.264', Buffer.concat([part('64x32'), part('96x96')]));
    run(['conceal', 'sizes.264', '-o', 'sizes.yuv']);
    expect(read('sizes.yuv').length).toBe(2 * 1.5 * (64 * 32 + 96 * 96));
    expect(run(['conceal', 'sizes.264', '-o', 'sizes.y4m']).stderr).toMatch(/size changes to 96x96/);
    const frames = ffmpeg('-i', 'sizes.y4m', '-f', 'rawvideo', '-');
    const lastRow = frames.subarray(3 * 1.5 * 64 * 32).subarray(0, 64);
    expect([...lastRow]).toEqual([...Array(16).fill(16), ...Array(32).fill(235), ...Array(16).fill(16)]);
  });

  test('a change of aspect is told of, and fitted a field at a time', () => {
    const stripes = "color=s=64x64:r=2:d=1,geq=lum='50+150*mod(Y,2)':cb=128:cr=128";
    const part = (aspect: number) =>
      ffmpeg(...lavfi(`${stripes},setsar=${aspect}`), '-x264-params', 'tff=1:qp=4', '-f', 'h264', '-');
    write('aspects.264', Buffer.concat([part(1), part(2)]));
    expect(run(['conceal', 'aspects.264', '-o', 'aspects.y4m']).stderr).toMatch(/sample aspect changes to 2:1/);
    const last = read('aspects.y4m').subarray(-1.5 * 64 * 64);
    const bar = Array(16).fill(16);
    expect(Array.from({ length: 64 }, (_, y) => last[64 * y])).toEqual([
      ...bar,
      ...Array(16).fill([50, 200]).flat(),
      ...bar,
    ]);
    expect(String(run(['inspect', 'aspects.264']).stdout)).toMatch(/from frame 2: .*sample aspect 2:1/);
  });

  test('BT.709 keeps its samples and its marks, and the last frame its length', () => {
    const marks = 'colormatrix=bt709:colorprim=bt709:transfer=bt709';
    ffmpeg(...lavfi('color=s=32x32:r=5:d=0.4,geq=lum=132:cb=63:cr=52'), '-x264-params', `qp=4:${marks}`, 'green.h264');
    run(['conceal', 'green.h264', '-o', 'green.mp4']);
    const samples = ffmpeg('-i', 'green.mp4', '-f', 'rawvideo', '-');
    expect([0, 1024, 1280].map((at) => samples[at])).toEqual([132, 63, 52]);
    expect(probe('green.mp4')[0]).toMatchObject({
      color_space: 'bt709',
      color_primaries: 'bt709',
      duration: '0.400000',
    });
  });

  // The corners are numbered as stored, in reading order. A matrix takes (x, y) to (ax + cy, bx + dy).
  test.each([
    [[-1, 0, 0, 1], '2143'],
    [[0, 1, 1, 0], '1324'],
  ])('the display matrix %j shows the corners as %s', async (matrix, corners) => {
    const quarters = "color=s=32x32:d=0.04,geq=lum='50+50*gte(X,16)+100*gte(Y,16)':cb=128:cr=128";
    const clip = await clipOf(ffmpeg(...lavfi(quarters), '-f', 'h264', '-'));
    write('turned.mp4', mp4([{ ...clip, size: [32, 32] }], { matrix }));
    run(['conceal', 'turned.mp4', '-o', 'upright.mp4']);
    const samples = ffmpeg('-i', 'upright.mp4', '-f', 'rawvideo', '-');
    expect([0, 31, 992, 1023].map((at) => Math.round(samples[at] / 50)).join('')).toBe(corners);
  });

  test('footage that an edit list hides comes out with its sound, in sync', () => {
    ffmpeg(...video, ...sound, '-fps_mode', 'passthrough', '-c:v', 'libx264', '-c:a', 'aac', 'uncut.mp4');
    ffmpeg('-ss', '1.7', '-i', 'uncut.mp4', '-c', 'copy', 'cut.mp4');
    expect(run(['conceal', 'cut.mp4', '-o', 'all.mp4']).stderr).toMatch(/edit list hides \d+ pictures/);
    expect(Math.abs(soundDelay('all.mp4') - soundDelay('uncut.mp4'))).toBeLessThan(0.025);
  });

  describe('sound whose PID changes', () => {
    function recording(start: number, seconds: number, pid: number, codec: string) {
      const inputs = [...lavfi(`color=s=32x32:r=5:d=${seconds}`), ...lavfi(`sine=r=32000:d=${seconds}`)];
      ffmpeg(
        ...inputs,
        '-c:v',
        'libx264',
        '-c:a',
        codec,
        '-streamid',
        `1:${pid}`,
        '-output_ts_offset',
        `${start}`,
        'part.ts',
      );
      return { bytes: read('part.ts'), packets: soundPackets('part.ts')[0] };
    }

    test('stays one track, also if it changes late', () => {
      const parts = [recording(1, 12, 300, 'mp2'), recording(13.1, 1, 400, 'mp2')];
      write('moved.ts', Buffer.concat(parts.map(({ bytes }) => bytes)));
      run(['conceal', 'moved.ts', '-o', 'moved.mkv', '--recode']);
      expect(soundPackets('moved.mkv')).toEqual([parts[0].packets + parts[1].packets]);
      // Where pictures are copied, the frame that starts before the first picture goes, and two of silence fill the gap.
      run(['conceal', 'moved.ts', '-o', 'moved.mkv']);
      expect(soundPackets('moved.mkv')).toEqual([parts[0].packets - 1 + 2 + parts[1].packets]);
    });

    test('is not joined to sound of another codec', () => {
      const parts = [recording(1, 1, 300, 'mp2'), recording(2.1, 1, 400, 'ac3')];
      write('mixed.ts', Buffer.concat(parts.map(({ bytes }) => bytes)));
      expect(run(['conceal', 'mixed.ts', '-o', 'mixed.mkv', '--recode']).stderr).toMatch(/streams change/);
      expect(soundPackets('mixed.mkv')).toEqual(parts.map(({ packets }) => packets));
      run(['conceal', 'mixed.ts', '-o', 'mixed.mkv']);
      expect(soundPackets('mixed.mkv')).toEqual([parts[0].packets - 1, parts[1].packets]);
    });
  });

  test('the sound goes on after a damaged fragment and a missing one', () => {
    ffmpeg(
      ...video,
      ...sound,
      '-fps_mode',
      'passthrough',
      '-g',
      '5',
      '-movflags',
      'frag_keyframe+empty_moov',
      'parts.mp4',
    );
    const bytes = read('parts.mp4');
    const [, damaged, , missing, next] = placesOf(bytes, 'moof');
    write(
      'spoilt.mp4',
      Buffer.concat([bytes.fill(0, damaged, damaged + 100).subarray(0, missing), bytes.subarray(next)]),
    );
    run(['conceal', 'spoilt.mp4', '-o', 'mended.mp4', '-s', 'copy']);
    expect(endOfSound('mended.mp4')).toBe(endOfSound('parts.mp4'));
  });
});
