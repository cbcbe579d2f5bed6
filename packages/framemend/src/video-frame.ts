import { checkedPlanes, copyPlane, createPlane, type PlainPlane, type VideoFormat } from '@framemend/bitstream-model';
import type { Frame } from './frame.js';

/** The code points of H.264 tables E-3 to E-5 that every implementation of WebCodecs has a name for. */
const PRIMARIES: Readonly<Record<number, VideoColorPrimaries>> = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m' };
const TRANSFERS: Readonly<Record<number, VideoTransferCharacteristics>> = {
  1: 'bt709',
  6: 'smpte170m',
  13: 'iec61966-2-1',
};
const MATRICES: Readonly<Record<number, VideoMatrixCoefficients>> = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m' };
/** Players take a stream that does not name its colours for BT.601 up to this many lines, and for BT.709 above. */
const STANDARD_DEFINITION_LINES = 576;
const ASSUMED_FRAME_RATE = 25;
const MICROSECONDS = 1e6;

function colorSpaceOf({ colour, fullRange, height }: VideoFormat): VideoColorSpaceInit {
  const usual = height > STANDARD_DEFINITION_LINES ? 'bt709' : 'smpte170m';
  return {
    primaries: PRIMARIES[colour?.primaries ?? 0] ?? usual,
    transfer: TRANSFERS[colour?.transfer ?? 0] ?? usual,
    matrix: MATRICES[colour?.matrix ?? 0] ?? usual,
    fullRange,
  };
}

/** A WebCodecs `VideoFrame` with a copy of the frame's planes, its time, shape and colours. The caller closes it. */
export function toVideoFrame(
  frame: Pick<Frame, 'format' | 'index' | 'pts'> & { readonly planes: readonly [PlainPlane, PlainPlane, PlainPlane] },
): VideoFrame {
  const { format, index, pts } = frame;
  const planes = checkedPlanes(frame.planes, 'the frame', format);
  const { width, height, frameRate, sampleAspect } = format;
  const samples = new Uint8Array(planes.reduce((sum, plane) => sum + plane.width * plane.height, 0));
  let at = 0;
  for (const plane of planes) {
    copyPlane(plane, createPlane(plane.width, plane.height, samples.subarray(at)));
    at += plane.width * plane.height;
  }
  const duration = frameRate ? frameRate.denominator / frameRate.numerator : 1 / ASSUMED_FRAME_RATE;
  return new VideoFrame(samples, {
    format: 'I420',
    codedWidth: width,
    codedHeight: height,
    displayWidth: sampleAspect ? Math.ceil((width * sampleAspect.numerator) / sampleAspect.denominator) : width,
    displayHeight: height,
    timestamp: Math.round((pts ?? index * duration) * MICROSECONDS),
    duration: Math.round(duration * MICROSECONDS),
    colorSpace: colorSpaceOf(format),
  });
}
