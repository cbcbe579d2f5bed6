// Sound that cannot be read a second time: from captures, pipes and the network. Each clip flashes and beeps together.
import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { marksOf } from '../../../tools/rtsp/marks.mjs';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { captureOn, rtp } from '../../transport/test/rtp-builder.js';
import { GOODBYE, VIDEO, rtspServer } from '../../transport/test/rtsp-server.js';
import { be16, be32, inChunks, join, read as demuxed } from '../../transport/test/support.js';
import { workspace } from './support.js';

const { ffmpeg, file, json, read, run, start, write } = workspace();
/** Longer than sound is held. */
const SECONDS = 10;
const ON = 'gte(mod(t,2),1)*lt(mod(t,2),1.3)';
const PICTURES = ['-f', 'lavfi', '-i', `color=black:32x32:r=25:d=${SECONDS},drawbox=c=white:t=fill:enable='${ON}'`];
const BEEPS = ['-f', 'lavfi', '-i', `aevalsrc='${ON}*sin(3000*t)':s=16000:d=${SECONDS}`];
/** The samples that FFmpeg's AAC encoder puts first, in seconds. */
const PRIMING = 1024 / 16_000;

interface Payload {
  time: number;
  data: Uint8Array;
}

let video: Payload[];
const sounds = {
  'G.711': { type: 8, rate: 8000, payloads: [] as Payload[] },
  AAC: { type: 97, rate: 16_000, payloads: [] as Payload[] },
};

async function encode() {
  const { units } = await demuxed(ffmpeg(...PICTURES, '-c:v', 'libx264', '-bf', '0', '-g', '20', '-f', 'h264', '-'));
  let frames = 0;
  video = units.map(({ data }) => ({ data, time: ((data[0] & 31) <= 5 ? frames++ : frames) / 25 }));
  const aLaw = ffmpeg(...BEEPS, '-ar', '8000', '-f', 'alaw', '-');
  sounds['G.711'].payloads = [...inChunks(aLaw, 160)].map((data, n) => ({ data, time: n / 50 }));
  const adts = ffmpeg(...BEEPS, '-f', 'adts', '-');
  for (let at = 0, n = 0; at < adts.length; n++) {
    const frame = adts.subarray(at + 7, (at += (adts.readUInt32BE(at + 2) >> 5) & 0x1fff));
    sounds.AAC.payloads.push({ data: join([0, 16], be16(frame.length << 3), frame), time: (n - 1) * PRIMING });
  }
}

/** A sender's packets in order of arrival. With `reports`, the sound arrives half a second late. */
function sent(codec, { seed = 1, reports = false } = {}) {
  const { type, rate, payloads } = sounds[codec];
  const streams = [
    { payloads: video, type: 96, rate: 90_000, delay: 0 },
    { payloads, type, rate, delay: reports ? 0.5 : 0 },
  ];
  const packets = streams.flatMap(({ payloads, type, rate, delay }, index) => {
    // The first sender's timestamps wrap on the way.
    const [ssrc, zero] = [2 * seed + index, -seed * seed * 2.5 * rate - (seed - 1) * 1e7 * (index + 1)];
    const report = join([0x80, 200, 0, 6], ...[ssrc, 1000, 0, zero, 0, 0].map(be32));
    return [
      ...payloads.map(({ time, data }, n) => {
        const packet = rtp(n, Math.round(zero + time * rate), data, { type, ssrc });
        return { at: time + delay, channel: 2 * index, data: packet };
      }),
      ...(reports ? [{ at: 2, channel: 2 * index + 1, data: report }] : []),
    ];
  });
  return packets.sort((a, b) => a.at - b.at);
}

const captured = (packets) => captureOn(packets.map(({ data, channel }) => [data, 5004 + channel]));

const codecsIn = (name: string) =>
  String(execFileSync('ffprobe', ['-v', 'error', '-show_entries', 'stream=codec_name', '-of', 'csv=p=0', file(name)]))
    .trim()
    .split(/\s+/);

function expectInSync(name: string, count: number) {
  const { flashes, beeps, offsets, errors } = marksOf(file(name));
  expect([flashes.length, beeps.length, errors]).toEqual([count, count, '']);
  expect(Math.abs(offsets.at(-1))).toBeLessThan(0.08);
}

function repair(bytes, output: string, { piped = false, flags = [] } = {}) {
  const args = ['conceal', piped ? '-' : write('in', bytes), '-o', output, '--strategy', 'copy', ...flags];
  const { status, stderr } = run(args, piped ? { input: bytes } : {});
  expect(status, stderr).toBe(0);
  return stderr;
}

describe.skipIf(!hasFfmpeg())('sound stays with its pictures', () => {
  beforeAll(encode);

  test('from a capture, as it is, by the sender reports, and not from the other side of the call', () => {
    const silence = (n) => ({ at: n / 50, channel: 1000, data: rtp(n, 160 * n, Array(160).fill(0xff), { type: 0 }) });
    const packets = [
      ...Array.from({ length: 50 * SECONDS }, (_, n) => silence(n)),
      ...sent('G.711', { reports: true }),
    ];
    packets.sort((a, b) => a.at - b.at);
    // Some come twice, and some too late.
    repair(captured(packets.flatMap((packet, n) => (n % 9 ? packet : [packets[n + 5] ?? packet, packet]))), 'call.mkv');
    expectInSync('call.mkv', 5);
    expect(codecsIn('call.mkv')).toEqual(['h264', 'pcm_alaw']);
  });

  test('from a capture of AAC with no description, through loss and a restart', () => {
    const lossy = sent('AAC').filter(({ at, channel }) => channel === 0 || at < 2.2 || at > 2.7);
    expect(repair(captured([...lossy, ...sent('AAC', { seed: 2 })]), 'restart.mp4')).toMatch(/has gaps/);
    expectInSync('restart.mp4', 10);
  });

  test('from a transport stream in a pipe, through an outage and a step back', () => {
    const clip = ffmpeg(
      ...PICTURES,
      ...BEEPS,
      '-c:v',
      'libx264',
      '-g',
      '20',
      '-c:a',
      'mp2',
      '-pes_payload_size',
      '0',
      '-f',
      'mpegts',
      '-',
    );
    const at = (share) => 188 * Math.round((share * clip.length) / 188);
    repair(join(clip.subarray(0, at(0.37)), clip.subarray(at(0.45)), clip), 'ts.mp4', { piped: true });
    expectInSync('ts.mp4', 10);
  });

  test('from FLV in a pipe', () => {
    repair(
      ffmpeg(...PICTURES, ...BEEPS, '-c:v', 'libx264', '-c:a', 'pcm_mulaw', '-ar', '8000', '-f', 'flv', '-'),
      'piped.mkv',
      {
        piped: true,
      },
    );
    expectInSync('piped.mkv', 5);
    expect(codecsIn('piped.mkv')).toEqual(['h264', 'pcm_mulaw']);
  });

  test('from RTSP, through a restart of the server, and the password is told to nobody', async () => {
    const server = await rtspServer({
      sdp: [...VIDEO, 'm=audio 0 RTP/AVP 8', 'a=control:track2'],
      play({ number, send, socket }) {
        for (const { channel, data } of sent('G.711', { seed: number + 1 })) send(channel, data);
        if (number === 0) socket.end();
        else send(1, GOODBYE);
      },
    });
    const url = `rtsp://admin:se@cr/et@${server.host}/live`;
    const { status, stderr } = await start([
      'conceal',
      url,
      '-o',
      'cam.mp4',
      '--rtsp-transport',
      'tcp',
      '--report',
      'cam.json',
    ]).ended;
    server.close();
    expect(status, stderr).toBe(0);
    expectInSync('cam.mp4', 10);
    expect(json('cam.json').input).toBe(`rtsp://admin:***@${server.host}/live`);
    expect(json('cam.json').summary.lostPictures).toBeGreaterThan(0);
    expect(`${stderr}${read('cam.json')}${read('cam.mp4')}`).not.toMatch(/se@cr|cr\/et/);
  });
});
