import { spawn } from 'node:child_process';
import { InputError } from '@framemend/bitstream-model';
import { Timeline, ivfFrame, ivfHeader } from '../ivf.js';
import { reserveDestination } from './destination.js';
import { canCopy, soundArguments, videoArguments, type Muxer } from './ffmpeg-arguments.js';
import { findFfmpeg, probe } from './ffmpeg-probe.js';
import type { TimedFrame, VideoOutput, VideoOutputOptions } from './video-output.js';

const KEPT_LOG_CHARACTERS = 4096;

interface Encoder {
  write(bytes: Uint8Array): Promise<void>;
  finish(): Promise<void>;
  kill(): Promise<unknown>;
}

function startEncoder(args: readonly string[], target: string): Encoder {
  // In a process group of its own, FFmpeg does not get the user's Ctrl-C, and ends when its input does.
  const child = spawn('ffmpeg', args, { stdio: ['pipe', 'ignore', 'pipe'], detached: process.platform !== 'win32' });
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-KEPT_LOG_CHARACTERS)));
  // A failed write is reported with FFmpeg's own reason, once it has ended.
  child.stdin.on('error', () => undefined);
  const ended = new Promise<number | null>((resolve) => child.on('close', resolve).on('error', () => resolve(null)));
  const failure = (): InputError => {
    const reason = log
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean)
      .slice(-2)
      .join('; ');
    return new InputError(`FFmpeg could not write ${target}: ${reason || 'it stopped early'}`);
  };
  return {
    async write(bytes) {
      if (await new Promise((resolve) => child.stdin.write(bytes, resolve))) throw await ended.then(failure);
    },
    async finish() {
      child.stdin.end();
      if ((await ended) !== 0) throw failure();
    },
    kill: () => (child.kill('SIGKILL'), ended),
  };
}

/** Encodes the frames with an installed FFmpeg, beside the sound of the input. */
export function ffmpegOutput(target: string, muxer: Muxer, options: VideoOutputOptions): VideoOutput {
  const ffmpeg = findFfmpeg(target);
  const destination = reserveDestination(target, options.inputs ?? []);
  const timeline = new Timeline();
  let encoder: Encoder | undefined;

  function argumentsFor({ format, pts }: TimedFrame): string[] {
    const sound = options.sound?.();
    const found = sound && probe(sound.path, sound.program);
    const converted = found?.sounds.find(({ codec }) => !canCopy(codec, muxer));
    if (converted) options.onNotice?.(`${target} cannot hold ${converted.codec} sound; converting it to AAC`);
    return [
      ...['-v', 'error', '-nostdin', '-y', '-f', 'ivf', '-i', 'pipe:0'],
      ...(sound && found ? soundArguments(sound.path, found, pts ?? found.start, muxer) : []),
      ...videoArguments(format, found?.rotation ?? 0, ffmpeg),
      ...['-max_muxing_queue_size', '65536', '-f', muxer, `file:${destination.path}`],
    ];
  }

  return {
    async write(frame) {
      if (!encoder) {
        encoder = startEncoder(argumentsFor(frame), target);
        await encoder.write(ivfHeader(frame.format));
      }
      await encoder.write(ivfFrame(frame.planes, timeline.next(frame.pts, frame.format)));
    },
    async finish() {
      await encoder?.finish();
      destination.commit();
    },
    async discard() {
      await encoder?.kill();
      destination.discard();
    },
  };
}
