import fs from 'node:fs';
import path from 'node:path';
import { InputError, type VideoFormat } from '@framemend/bitstream-model';
import { fitFrame } from '../fit.js';
import { y4mFrame, y4mHeader, yuvFrame } from '../raw-writer.js';
import type { SoundFileChecks, VideoOutput, VideoOutputOptions } from './options.js';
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

const sizeOf = ({ width, height }: VideoFormat): string => `${width}x${height}`;
const aspectOf = ({ sampleAspect }: VideoFormat): string =>
  `${sampleAspect?.numerator ?? 1}:${sampleAspect?.denominator ?? 1}`;
const coloursOf = ({ colour, fullRange }: VideoFormat): string => JSON.stringify([colour, fullRange]);

/** For formats that describe their pictures once. */
function inFirstFormat(output: VideoOutput, { onNotice }: VideoOutputOptions): VideoOutput {
  let first: VideoFormat | undefined;
  const told = new Set<unknown>();
  const changes = (
    describe: typeof sizeOf,
    format: VideoFormat,
    tell: (now: string, before: string) => string,
  ): boolean => {
    const [now, before] = [describe(format), describe(first!)];
    if (now === before) return false;
    if (!told.has(describe)) onNotice?.(tell(now, before));
    told.add(describe);
    return true;
  };
  return {
    finish: () => output.finish(),
    discard: () => output.discard(),
    write(frame) {
      const { format, pts, clockOffset } = frame;
      if (format === (first ??= format)) return output.write(frame);
      changes(coloursOf, format, () => 'the colour description changes; the output states the first one throughout');
      const reshaped =
        changes(
          sizeOf,
          format,
          (now, before) => `the size changes to ${now}; scaling to ${before} (.yuv keeps each size)`,
        ) ||
        changes(
          aspectOf,
          format,
          (now, before) => `the sample aspect changes to ${now}; fitting to ${before} (.yuv keeps the samples)`,
        );
      return output.write(reshaped ? { planes: fitFrame(frame, first), format: first, pts, clockOffset } : frame);
    },
  };
}

function isPipeOrDevice(target: string): boolean {
  const stats = fs.existsSync(target) ? fs.statSync(target) : undefined;
  return stats !== undefined && !stats.isFile();
}

/** Opens `.y4m`, `.yuv`, `.mp4` or `.mkv`, by the name's ending. `-`, pipes and devices get Y4M. */
export async function createVideoOutput(
  target: string,
  options: VideoOutputOptions = {},
  checks?: SoundFileChecks,
): Promise<VideoOutput> {
  const ending = path.extname(target).toLowerCase();
  if (ending === '.yuv') return rawOutput(target, false, options);
  if (ending === '.mp4' || ending === '.mkv') {
    const { FfmpegOutput } = await import('./ffmpeg-output.js');
    return inFirstFormat(new FfmpegOutput(target, ending === '.mp4' ? 'mp4' : 'matroska', options, checks), options);
  }
  if (ending === '.y4m' || target === '-' || isPipeOrDevice(target)) {
    return inFirstFormat(rawOutput(target, true, options), options);
  }
  throw new InputError(`cannot write ${target}: the name must end in .y4m, .yuv, .mp4 or .mkv`);
}
