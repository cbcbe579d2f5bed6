import { clonePlane } from '@framemend/bitstream-model';
import type { DecodedFrame } from '@framemend/decoder';
import { mapPlanes } from './frame.js';

/** A frame that stands for both views, since the other is missing. Its damage counts once. */
function alone<Repair>(frame: DecodedFrame<Repair>): DecodedFrame<Repair> {
  return { ...frame, views: [frame.views[0], { ...frame.views[0], pictures: [] }] };
}

/** Makes one stereo frame of each two in a stream that alternates its views, left first. Other frames pass. */
export async function* pairAlternateFrames<Repair>(
  frames: AsyncIterable<DecodedFrame<Repair>>,
): AsyncGenerator<DecodedFrame<Repair>> {
  let left: DecodedFrame<Repair> | undefined;
  for await (const frame of frames) {
    const { views, format, startsPair } = frame;
    if (format.packing !== 'frames' || views.length > 1) {
      yield frame;
    } else if (!startsPair && left?.format.width === format.width && left.format.height === format.height) {
      yield { ...left, views: [left.views[0], views[0]] };
      left = undefined;
    } else {
      if (left) yield alone(left);
      const frameRate = format.frameRate && { ...format.frameRate, denominator: 2 * format.frameRate.denominator };
      const kept = { ...views[0], planes: mapPlanes(views[0].planes, clonePlane) };
      left = { ...frame, format: { ...format, frameRate }, views: [kept] };
    }
  }
  if (left) yield alone(left);
}
