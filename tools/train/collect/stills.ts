// Samples for the spatial network, from single pictures of the training clips.
import { MB_SIZE, createPlane, createScene } from '@framemend/bitstream-model';
import { extrapolate, extrapolation } from '../../../packages/fusion/src/extrapolation.js';
import type { Share } from '../footage/trials.js';
import { ffmpeg, trainingClips } from '../footage/video.js';
import { Random } from '../random.js';
import { HOLE_CONSTANTS, sampleMixer } from './holes.js';
import type { Records } from './records.js';

const PICTURES_PER_CLIP = 24;
const [WIDTH, HEIGHT] = [352, 272];
/** Most footage is softer than a photograph, so it is mostly made smaller. */
const HEIGHTS = [272, 272, 320, 400, 540];
const TURNS = ['null', 'hflip', 'transpose', 'rotate=0.3:ow=iw*0.7:oh=ih*0.7'];

/** A checkerboard, rows, random macroblocks, or some rows of a checkerboard. */
function lossMask(random: Random): boolean[] {
  const [across, down] = [WIDTH / MB_SIZE, HEIGHT / MB_SIZE];
  const kind = random.pick([0, 1, 2, 3, 3]);
  const lostRows = Array.from({ length: down }, () => random.chance(0.3));
  return Array.from({ length: across * down }, (_, address) => {
    const row = Math.floor(address / across);
    const isOdd = (row + (address % across)) % 2 === 1;
    return [isOdd, lostRows[row], random.chance(0.2), isOdd && lostRows[row]][kind];
  });
}

export function collectStills(records: Records, seed: number, { part, parts }: Share): void {
  const { waves, directions } = extrapolation.parameters;
  for (const [index, clip] of trainingClips().entries()) {
    const random = new Random(1000 * seed + index);
    for (let picture = 0; index % parts === part && picture < PICTURES_PER_CLIP; picture++) {
      const size = random.pick(HEIGHTS);
      const filters = [
        `select=eq(n\\,${3 * picture})`,
        random.pick(TURNS),
        `scale=${Math.ceil((size * WIDTH) / HEIGHT)}:${size}:force_original_aspect_ratio=increase`,
        `crop=${WIDTH}:${HEIGHT}:(iw-ow)*${random.between()}:(ih-oh)*${random.between()}`,
        'format=yuv420p,extractplanes=y',
      ];
      const plane = createPlane(
        WIDTH,
        HEIGHT,
        ffmpeg(clip, '-vf', filters.join(','), '-frames:v', '1', '-f', 'rawvideo', '-'),
      );
      const scene = createScene({ planes: [plane], lost: lossMask(random) });
      extrapolate(
        scene,
        { waves: waves.default, directions: directions.default },
        {
          spatial: (view) =>
            records.add(
              'spatial',
              { ...sampleMixer(view, plane), pictureError: [new Float32Array(1)] },
              HOLE_CONSTANTS,
            ),
        },
      );
    }
  }
}
