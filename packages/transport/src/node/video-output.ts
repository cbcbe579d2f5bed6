import fs from 'node:fs';
import path from 'node:path';
import { InputError, checkedPlanes, type PlainPlane, type VideoFormat } from '@framemend/bitstream-model';
import { fitFrame } from '../fit.js';
import type { VideoInput } from '../input.js';
import type { RawFrame } from '../raw-reader.js';
import { y4mFrame, y4mHeader, yuvFrame } from '../raw-writer.js';
import { createOutputFile } from './output-file.js';

export interface TimedFrame extends RawFrame {
  /** In seconds, on the clock of the input. */
  readonly pts?: number;
  /** The seconds in `pts` that make up for that clock's steps back, and by which `soundFrom` is moved too. */
  readonly clockOffset?: number;
}

/** A frame as a caller gives it. */
type PlainFrame = Omit<TimedFrame, 'planes'> & { readonly planes: readonly [PlainPlane, PlainPlane, PlainPlane] };

/** A video file that appears under its name only once it is whole. */
export interface VideoOutput<Frame = TimedFrame> {
  /** The frame's samples are not used after this has settled. */
  write(frame: Frame): void | Promise<void>;
  finish(): void | Promise<void>;
  /** Removes what was written. It does nothing after `finish`. */
  discard(): void | Promise<void>;
}

export interface VideoOutputOptions {
  /** Paths that must not be overwritten. */
  readonly inputs?: readonly string[];
  /** Asked at the first frame of an `.mp4` or `.mkv`: the file whose sound is copied, and its program. */
  readonly sound?: () => { readonly path: string; readonly program?: number } | undefined;
  /** The input, for the sound that no such file holds. It must not have been read yet. */
  readonly soundFrom?: Pick<VideoInput, 'listenToSound'>;
  readonly onNotice?: (message: string) => void;
}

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

async function openOutput(target: string, options: VideoOutputOptions): Promise<VideoOutput> {
  const ending = path.extname(target).toLowerCase();
  if (ending === '.yuv') return rawOutput(target, false, options);
  if (ending === '.mp4' || ending === '.mkv') {
    const { FfmpegOutput } = await import('./ffmpeg-output.js');
    return inFirstFormat(new FfmpegOutput(target, ending === '.mp4' ? 'mp4' : 'matroska', options), options);
  }
  if (ending === '.y4m' || target === '-' || isPipeOrDevice(target)) {
    return inFirstFormat(rawOutput(target, true, options), options);
  }
  throw new InputError(`cannot write ${target}: the name must end in .y4m, .yuv, .mp4 or .mkv`);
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
): Promise<VideoOutput<PlainFrame>> {
  const output = await openOutput(target, options);
  return {
    write: (frame) => output.write(checkedFrame(frame)),
    finish: () => output.finish(),
    discard: () => output.discard(),
  };
}
