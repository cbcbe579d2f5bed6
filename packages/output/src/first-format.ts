// For files that describe their pictures once.
import type { VideoFormat } from '@framemend/bitstream-model';
import type { RawFrame } from '@framemend/io';
import { fitFrame } from './fit.js';
import type { FrameTiming } from './input.js';

type Frame = RawFrame & FrameTiming;

const sizeOf = ({ width, height }: VideoFormat): string => `${width}x${height}`;
const aspectOf = ({ sampleAspect }: VideoFormat): string =>
  `${sampleAspect?.numerator ?? 1}:${sampleAspect?.denominator ?? 1}`;
const coloursOf = ({ colour, fullRange }: VideoFormat): string => JSON.stringify([colour, fullRange]);

/** Returns a function that passes frames on, and scales those whose size or shape is not that of the first. */
export function firstFormatFitter(onNotice?: (message: string) => void): (frame: Frame) => Frame {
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
  return (frame) => {
    const { format, pts, clockOffset } = frame;
    if (format === (first ??= format)) return frame;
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
    return reshaped ? { planes: fitFrame(frame, first), format: first, pts, clockOffset } : frame;
  };
}
