// Each clip flashes and beeps together, once in every two seconds.
import fs from 'node:fs';
import { createVideoOutput, openInput } from '@framemend/transport/node';
import { InputError, conceal } from 'framemend';
import { beforeAll, describe, expect, test } from 'vitest';
import { marksOf } from '../../../tools/rtsp/marks.mjs';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { BlobSink } from '../src/index.js';
import { workspace } from './support.js';

const { ffmpeg, file, probe, streamsIn, toBlob, toFile } = workspace();
const ON = 'gte(mod(t,2),1)*lt(mod(t,2),1.3)';
const CUES = '1\n00:00:00,500 --> 00:00:01,500\nOne, café\nand a line\n\n2\n00:00:03,000 --> 00:00:03,750\nTwo\n\n';

const make = (name, ...args) => ffmpeg('-i', 'source.mov', '-c:v', 'copy', ...args, name);
const codecsIn = (name) =>
  streamsIn(name)
    .slice(1)
    .map((stream) => stream.codec_name);
const cuesIn = (name) => String(ffmpeg('-copyts', '-i', name, '-c:s', 'text', '-f', 'srt', '-')).replaceAll('\r', '');

function expectInSync(name, count = 2) {
  const { flashes, beeps, offsets, errors } = marksOf(file(name));
  expect([flashes.length, beeps.length, errors]).toEqual([count, count, '']);
  expect(Math.abs(offsets.at(-1))).toBeLessThan(0.035);
}

/** A transport stream without the packets of its sound that lie between two shares of their number. */
function withSoundLost(name, from, to) {
  const bytes = fs.readFileSync(file(name));
  const packets = Array.from({ length: bytes.length / 188 }, (_, n) => bytes.subarray(188 * n, 188 * n + 188));
  const sound = packets.filter((packet) => (packet.readUInt16BE(1) & 0x1fff) === 0x101);
  const lost = new Set(sound.slice(from * sound.length, to * sound.length));
  fs.writeFileSync(file(name), Buffer.concat(packets.filter((packet) => !lost.has(packet))));
}

describe.skipIf(!hasFfmpeg())('beside coded video', () => {
  beforeAll(() => {
    ffmpeg(
      ...['-f', 'lavfi', '-i', `color=black:32x32:r=25:d=4,drawbox=c=white:t=fill:enable='${ON}'`],
      ...['-f', 'lavfi', '-i', `aevalsrc='${ON}*sin(3000*t)+random(0)/200':s=48000:d=4:c=stereo`],
      ...['-c:v', 'libx264', '-g', '20', '-c:a', 'pcm_s16le', 'source.mov'],
    );
    fs.writeFileSync(file('cues.srt'), CUES);
  });

  test.each([
    ['ts', 'mkv', ['aac', 'mp2', 'ac3', 'eac3', 'libopus'], ['-mpegts_flags', 'latm']],
    ['mkv', 'mp4', ['libopus', 'aac', 'mp3', 'ac3', 'flac'], []],
    ['mp4', 'ts', ['ac3', 'aac', 'mp3', 'libopus'], ['-movflags', 'frag_keyframe+delay_moov']],
    ['mov', 'mp4', ['pcm_s24le', 'pcm_s16be', 'pcm_alaw'], []],
  ])('sound goes from .%s to .%s without FFmpeg', async (from, to, codecs, flags) => {
    const tracks = codecs.flatMap((codec, n) => ['-map', '0:a', `-c:a:${n}`, codec]);
    make(`in.${from}`, '-map', '0:v', ...tracks, '-metadata:s:a:1', 'language=fin', ...flags);
    expect(await toBlob(`in.${from}`, `out.${to}`, { piped: true })).toEqual([]);
    const streams = streamsIn(`out.${to}`).slice(1);
    expect(streams.map((stream) => stream.codec_name)).toEqual(codecs.map((codec) => codec.replace('lib', '')));
    expect(streams[1].tags.language).toBe('fin');
    expectInSync(`out.${to}`);
  });

  test('sound from MP4 to MP4 decodes to the same samples', async () => {
    make('same.mp4', '-c:a', 'aac');
    await toBlob('same.mp4', 'copy.mp4');
    const [wanted, found] = ['same.mp4', 'copy.mp4'].map((name) =>
      String(ffmpeg('-i', name, '-vn', '-t', '3.9', '-f', 'md5', '-')),
    );
    expect(found).toBe(wanted);
  });

  test.each([
    ['aac', 'mp4'],
    ['mp2', 'ts'],
    ['libopus', 'mkv'],
  ])('lost %s becomes silence in .%s', async (codec, to) => {
    make('lossy.ts', '-c:a', codec);
    withSoundLost('lossy.ts', 0.45, 0.6);
    expect(await toBlob('lossy.ts', `filled.${to}`)).toEqual(['the sound has gaps, which were filled with silence']);
    expectInSync(`filled.${to}`);
  });

  test('a gap in AC-3 stays, and what follows keeps its times', async () => {
    make('gap.ts', '-c:a', 'ac3');
    withSoundLost('gap.ts', 0.45, 0.6);
    expect(await toBlob('gap.ts', 'gap.mp4')).toEqual([expect.stringMatching(/^the sound \(AC-3\) has gaps/)]);
    const { packets } = probe('gap.mp4', '-select_streams', 'a', '-show_packets');
    expect(packets.every(({ pts, dts }) => pts === dts)).toBe(true);
    expect(packets.length).toBeLessThan(110);
    expect(Number(packets.at(-1).pts_time)).toBeCloseTo(4 - 0.032, 1);
  });

  test('sound follows the pictures through a step back of the clock', async () => {
    // The second overlaps the first by less than a second, and its frames are long.
    const parts = [10, 13.3].map((start) =>
      make('-', '-c:a', 'aac', '-ar', '16000', '-output_ts_offset', `${start}`, '-f', 'mpegts'),
    );
    fs.writeFileSync(file('twice.ts'), Buffer.concat(parts));
    await toBlob('twice.ts', 'twice.mp4', { recode: true });
    expectInSync('twice.mp4', 4);
  });

  test.each(['mp4', 'mkv'])('a disk that fills at the end of .%s is the error, and costs no sound', async (to) => {
    await toBlob('source.mov', `whole.${to}`);
    const [sink, room] = [new BlobSink(), fs.statSync(file(`whole.${to}`)).size - 500];
    const write = sink.write.bind(sink);
    sink.write = (bytes, at) => (at + bytes.length > room ? Promise.reject(new InputError('full')) : write(bytes, at));
    await expect(toBlob('source.mov', `full.${to}`, { sink })).rejects.toThrow(/^full$/);
  });

  test('sound that does not fit is converted by FFmpeg, or else named', async () => {
    expect(await toBlob('source.mov', 'plain.ts')).toEqual([expect.stringMatching(/^the sound \(PCM\) needs FFmpeg/)]);
    expect(await toFile('source.mov', 'plain.ts')).toEqual([expect.stringMatching(/converted to AAC/)]);
    expectInSync('plain.ts');
  });

  test('sound comes out of a container that only FFmpeg reads', async () => {
    make('in.flv', '-c:a', 'pcm_mulaw', '-ar', '8000', '-ac', '1');
    expect(await toFile('in.flv', 'flv.mkv', { byName: false })).toEqual([]);
    expect(codecsIn('flv.mkv')).toEqual(['pcm_mulaw']);
    expectInSync('flv.mkv');
  });

  test('subtitles go from Matroska to MP4 and back, and are named where they do not fit', async () => {
    ffmpeg(
      '-i',
      'source.mov',
      '-i',
      'cues.srt',
      ...['-map', '0:v', '-map', '1', '-map', '1', '-c', 'copy', '-c:s:0', 'ass'],
      'cues.mkv',
    );
    for (const [from, to, codecs] of [
      ['cues.mkv', 'same.mkv', ['ass', 'subrip']],
      ['cues.mkv', 'cues.mp4', ['mov_text', 'mov_text']],
      ['cues.mp4', 'again.mp4', ['mov_text', 'mov_text']],
      ['again.mp4', 'back.mkv', ['subrip', 'subrip']],
    ]) {
      expect(await toBlob(from, to)).toEqual([]);
      expect([codecsIn(to), cuesIn(to)]).toEqual([codecs, CUES]);
    }
    expect(await toBlob('cues.mp4', 'cues.ts')).toEqual([
      expect.stringMatching(/^the subtitles \(timed text\) do not fit .ts/),
    ]);
  });
});

test.skipIf(!hasFfmpeg())('frames that FFmpeg codes again keep their subtitles and date', async () => {
  const source = ['-f', 'lavfi', '-i', 'color=black:32x32:r=5:d=4', '-i', 'cues.srt', '-c:v', 'libx264'];
  fs.writeFileSync(file('cues.srt'), CUES);
  ffmpeg(...source, '-metadata', 'creation_time=2019-03-04T05:06:07Z', 'dated.mkv');
  const input = await openInput(file('dated.mkv'));
  const output = await createVideoOutput(file('recoded.mp4'), { sound: () => ({ path: file('dated.mkv') }) });
  for await (const frame of conceal(input)) await output.write(frame);
  await output.finish();
  input.close();
  expect(cuesIn('recoded.mp4')).toBe(CUES);
  expect(probe('recoded.mp4', '-show_format').format.tags.creation_time).toBe('2019-03-04T05:06:07.000000Z');
});
