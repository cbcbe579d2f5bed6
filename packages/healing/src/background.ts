// What was last seen undamaged at each place. Before a fixed camera, that is what a wrong block has covered up.
import {
  clonePlane,
  copyPlane,
  createMacroblocks,
  cropPlane,
  isDamagedAt,
  macroblockSize,
} from '@framemend/bitstream-model';
import type { OutputPicture, Picture } from '@framemend/bitstream-model';

const MAX_AGE = 255;

function copyRun(from: Picture, to: Picture, mbY: number, first: number, end: number): void {
  from.planes.forEach((plane, index) => {
    const size = macroblockSize(index);
    const area = { x: first * size, y: mbY * size, width: (end - first) * size, height: size };
    copyPlane(cropPlane(plane, area), cropPlane(to.planes[index], area));
  });
}

/** A copy of a picture, to be kept up by `refresh`. */
export function startBackground({ time, view, planes, macroblocks }: Picture): OutputPicture {
  const copy = createMacroblocks(macroblocks.width, macroblocks.height);
  copy.expectedError?.set(macroblocks.expectedError ?? []);
  return { time, view, type: 'I', planes: planes.map(clonePlane), macroblocks: copy };
}

/** Takes over the undamaged macroblocks of a later picture. The background's `streak` counts since each was taken. */
export function refresh(background: OutputPicture, picture: Picture): void {
  const { width, height, streak, expectedError } = background.macroblocks;
  for (let mbY = 0; mbY < height; mbY++) {
    for (let mbX = 0, first = 0; mbX <= width; mbX++) {
      const address = mbY * width + mbX;
      if (mbX < width && !isDamagedAt(picture.macroblocks, address)) {
        streak![address] = 0;
        for (const row of [2 * mbY, 2 * mbY + 1])
          expectedError!.fill(0, 2 * (row * width + mbX), 2 * (row * width + mbX + 1));
        continue;
      }
      if (mbX > first) copyRun(picture, background, mbY, first, mbX);
      if (mbX < width) streak![address] = Math.min(streak![address] + 1, MAX_AGE);
      first = mbX + 1;
    }
  }
}
