import { clonePlane } from '@framemend/bitstream-model';
import type { VideoFiles } from '../experiment/plan.js';
import { type Instant, readVideo } from './video.js';

/** For each thread. A longer clip is read again for every trial. */
const MAX_KEPT_BYTES = 256 << 20;

/** An `Instant` that outlives its reader. */
export const keep = ({ views, format }: Instant): Instant => ({
  views: views.map((planes) => planes.map(clonePlane)),
  format,
});

/** Returns a `readVideo` that remembers its last clip, since trials come clip by clip and decoding an original is slow. */
export function createOriginalReader(): (files: VideoFiles) => AsyncGenerator<Instant> {
  let last: { files: VideoFiles; instants: Instant[] } | undefined;
  return async function* (files) {
    if (last?.files === files) return yield* last.instants;
    last = undefined;
    let instants: Instant[] | undefined = [];
    let bytes = 0;
    for await (const instant of readVideo(files)) {
      bytes += instant.views.flat().reduce((sum, { width, height }) => sum + width * height, 0);
      if (bytes > MAX_KEPT_BYTES) instants = undefined;
      instants?.push(keep(instant));
      yield instant;
    }
    last = instants && { files, instants };
  };
}
