import fs from 'node:fs';
import path from 'node:path';
import { InputError, checkedPlanes } from '@framemend/bitstream-model';
import { firstFormatFitter } from '../first-format.js';
import { y4mFrame, y4mHeader, yuvFrame } from '../raw-writer.js';
import type { PlainFrame, SoundFileChecks, TimedFrame, VideoOutput, VideoOutputOptions } from './options.js';
import { createOutputFile } from './output-file.js';

function rawOutput(target: string, y4m: boolean, { inputs }: VideoOutputOptions): VideoOutput {
  const file = createOutputFile(target, inputs);
  let begun = false;
  return {
    ...file,
    write({ planes, format }) {
      if (y4m && !begun) file.write([y4mHeader(format)]);
      begun = true;
      file.write(y4m ? y4mFrame(planes) : yuvFrame(planes));
    },
  };
}

function inFirstFormat(output: VideoOutput, { onNotice }: VideoOutputOptions): VideoOutput {
  const fit = firstFormatFitter(onNotice);
  return { finish: () => output.finish(), discard: () => output.discard(), write: (frame) => output.write(fit(frame)) };
}

function isPipeOrDevice(target: string): boolean {
  const stats = fs.existsSync(target) ? fs.statSync(target) : undefined;
  return stats !== undefined && !stats.isFile();
}

async function openOutput(target: string, options: VideoOutputOptions, checks?: SoundFileChecks): Promise<VideoOutput> {
  const ending = path.extname(target).toLowerCase();
  if (ending === '.yuv') return rawOutput(target, false, options);
  if (ending === '.mp4' || ending === '.mkv') {
    const { FfmpegOutput } = await import('./ffmpeg-output.js');
    return inFirstFormat(new FfmpegOutput(target, ending === '.mp4' ? 'mp4' : 'matroska', options, checks), options);
  }
  if (ending === '.y4m' || target === '-' || isPipeOrDevice(target)) {
    return inFirstFormat(rawOutput(target, true, options), options);
  }
  throw new InputError(
    `cannot write ${target}: the name must end in .y4m, .yuv, .mp4 or .mkv, or for the command in .ts`,
  );
}

function checkedFrame(frame: PlainFrame): TimedFrame {
  const [y, u, v] = checkedPlanes(frame.planes, 'the frame', frame.format);
  if (!u) throw new RangeError('the frame must have 3 planes, not 1');
  return { ...frame, planes: [y, u, v] };
}

/** Opens `.y4m`, `.yuv`, `.mp4` or `.mkv`, by the name's ending. `-`, pipes and devices get Y4M. */
export async function createVideoOutput(
  target: string,
  options: VideoOutputOptions = {},
  checks?: SoundFileChecks,
): Promise<VideoOutput<PlainFrame>> {
  const output = await openOutput(target, options, checks);
  return {
    write: (frame) => output.write(checkedFrame(frame)),
    finish: () => output.finish(),
    discard: () => output.discard(),
  };
}
