// Sets what Chromium's <video> shows of a file beside what FFmpeg decodes from it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import type { Page } from 'playwright-core';

export interface Picture {
  /** In seconds. */
  readonly time: number;
  readonly luma: Uint8Array;
  /** The SHA-256 of `luma`. */
  readonly hash: string;
}

const TICKS = 90_000;

export function picturesByFfmpeg(file: string): Picture[] {
  const luma = ['-map', '0:v:0', '-vf', 'extractplanes=y', '-vsync', 'passthrough', '-enc_time_base', `1:${TICKS}`];
  const outputs = [...luma, '-f', 'framehash', 'pipe:1', ...luma, '-f', 'rawvideo', 'pipe:3'];
  const { status, output } = spawnSync('ffmpeg', ['-v', 'error', '-copyts', '-i', file, ...outputs], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: Infinity,
  });
  const [, list, complaints, samples] = output;
  if (status !== 0 || complaints!.length > 0) throw new Error(`FFmpeg on ${file}: ${complaints}`);
  const lines = String(list)
    .split('\n')
    .filter((line) => /^\d/.test(line));
  return lines.map((line, index) => {
    const [, , pts, , size, hash] = line.split(/, */);
    return {
      time: Number(pts) / TICKS,
      luma: samples!.subarray(index * Number(size), (index + 1) * Number(size)),
      hash,
    };
  });
}

/**
 * Runs in the page. It plays the file to its end, and then seeks to the frames numbered in `seeks`. The pictures are
 * taken from the element before colour conversion, so they can be compared exactly.
 */
async function watch({ url, times, seeks }: { url: string; times: number[]; seeks: number[] }) {
  /** In milliseconds: how long a picture may take to appear, before the one that is there is taken instead. */
  const PATIENCE = 5000;
  const [RETRIES, RUN_UP_FRAMES, SLOWLY] = [4, 3, 0.25];
  const video = document.body.appendChild(document.createElement('video'));
  let doing = 'loading';
  const failed = new Promise<never>((_, reject) => {
    video.onerror = () => reject(new Error(`${doing}: ${video.error!.message}`));
  });
  const unlessFailed = (promise: Promise<unknown>) => Promise.race([promise, failed]);
  const event = (name: string) => new Promise((resolve) => video.addEventListener(name, resolve, { once: true }));
  const presented = () =>
    new Promise((resolve) => (video.requestVideoFrameCallback(resolve), setTimeout(resolve, PATIENCE)));
  const frameAt = (time: number) => times.findLastIndex((start) => start <= time + 0.002);

  async function grab() {
    const frame = new VideoFrame(video);
    const { width, height } = frame.visibleRect!;
    const [index, samples] = [frameAt(frame.timestamp / 1e6), new Uint8Array(frame.allocationSize())];
    await frame.copyTo(samples);
    frame.close();
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', samples.subarray(0, width * height)));
    return { index, hash: Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('') };
  }

  async function seek(index: number) {
    const isShown = (await grab()).index === index;
    const done = Promise.all([event('seeked'), isShown || presented()]);
    doing = `seeking frame ${index}`;
    video.currentTime = times[index] + (times[1] - times[0]) / 2;
    await unlessFailed(done);
  }

  const played: Awaited<ReturnType<typeof grab>>[] = [];
  async function playUntil(index: number) {
    const grabs = [grab()];
    doing = `playing from ${video.currentTime} s`;
    const ended = event('ended');
    await unlessFailed(video.play());
    while (!video.ended && frameAt(video.currentTime) <= index) {
      await unlessFailed(Promise.race([presented(), ended]));
      grabs.push(grab());
    }
    video.pause();
    played.push(...(await Promise.all(grabs)));
  }

  [video.muted, video.width] = [true, 64];
  video.src = URL.createObjectURL(await (await fetch(url)).blob());
  await unlessFailed(Promise.all([event('loadeddata'), presented()]));
  await playUntil(Infinity);
  // A busy machine decodes every frame but shows only some. Those that matter are played again.
  video.playbackRate = SLOWLY;
  for (const index of new Set(seeks)) {
    for (let retry = 0; retry < RETRIES && !played.some((each) => each.index === index); retry++) {
      await seek(Math.max(index - RUN_UP_FRAMES, 0));
      await playUntil(index);
    }
  }
  const sought: string[] = [];
  for (const index of seeks) sought.push((await seek(index).then(grab)).hash);
  video.remove();
  return { played, sought };
}

/** What goes wrong in `page`, which must be a secure context, when it plays `file` and seeks to the frames in `seeks`. */
export async function faultsInPlaying(
  page: Page,
  file: string,
  expected: readonly Picture[],
  seeks: number[],
): Promise<string[]> {
  const url = `data:;base64,${fs.readFileSync(file).toString('base64')}`;
  const { played, sought } = await page.evaluate(watch, { url, times: expected.map(({ time }) => time), seeks });
  const fault = (how: string, index: number, hash: string): string[] => {
    if (hash === expected[index]?.hash) return [];
    const other = expected.findIndex((picture) => picture.hash === hash);
    return [`${how} frame ${index} shows ${other < 0 ? 'a spoilt picture' : `frame ${other}`}`];
  };
  const unseen = seeks.filter((index) => !played.some((each) => each.index === index));
  return [
    ...new Set([
      ...played.flatMap(({ index, hash }) => fault('playing', index, hash)),
      ...unseen.map((index) => `playing never shows frame ${index}`),
      ...seeks.flatMap((index, turn) => fault('seeking', index, sought[turn])),
    ]),
  ];
}
