import { clonePlane } from '@framemend/bitstream-model';
import { blackPlanes } from '@framemend/transport';
import { isDamaged, mapPlanes, type Frame } from './frame.js';

/** Shows the last undamaged frame in place of each damaged one; black, until there has been one. */
export async function* freezeOnDamage(frames: AsyncIterable<Frame>, borrow: boolean): AsyncGenerator<Frame> {
  let last: Pick<Frame, 'planes' | 'format'> | undefined;
  for await (const frame of frames) {
    if (isDamaged(frame.damage)) {
      const { planes, format } = (last ??= { planes: blackPlanes(frame.format), format: frame.format });
      yield { ...frame, planes: borrow ? planes : mapPlanes(planes, clonePlane), format, frozen: true };
    } else {
      last = { planes: mapPlanes(frame.planes, clonePlane), format: frame.format };
      yield frame;
    }
  }
}

/** Leaves out the damaged frames. */
export async function* dropOnDamage(frames: AsyncIterable<Frame>): AsyncGenerator<Frame> {
  for await (const frame of frames) if (!isDamaged(frame.damage)) yield frame;
}
