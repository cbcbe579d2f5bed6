// What was last seen undamaged at each place. Before a fixed camera, that is what a wrong block has covered up.
import {
  NO_REFERENCE,
  blockIndex,
  createPlane,
  copyPlane,
  createMacroblocks,
  cropPlane,
  isDamagedAt,
  macroblockSize,
} from '@framemend/bitstream-model';
import type { OutputPicture, Picture } from '@framemend/bitstream-model';
import { CELL_SIZE } from '../assembly/layout.js';

const MAX_AGE = 255;
/** The mean squared error that is expected of something passing, if it is taken for the background. */
const PASSING_ERROR = 200;

/** Each healed picture hands its background on to the next, and it goes when they do. */
const backgrounds = new WeakMap<Picture, OutputPicture>();

function copyRun(from: Picture, to: Picture, mbY: number, first: number, end: number): void {
  from.planes.forEach((plane, index) => {
    const size = macroblockSize(index);
    const area = { x: first * size, y: mbY * size, width: (end - first) * size, height: size };
    copyPlane(cropPlane(plane, area), cropPlane(to.planes[index], area));
  });
}

/** A block that was moving or intra is taken for something that passes, and not for the background. */
function errorAsBackground({ macroblocks }: Picture, column: number, row: number): number {
  const block = blockIndex(macroblocks, CELL_SIZE * column, CELL_SIZE * row);
  const vectors = macroblocks.vectors[0];
  const isStill =
    macroblocks.reference[0][block] !== NO_REFERENCE && (vectors[2 * block] | vectors[2 * block + 1]) === 0;
  return (macroblocks.expectedError?.[2 * row * macroblocks.width + column] ?? 0) + (isStill ? 0 : PASSING_ERROR);
}

/** Takes over the macroblocks of `picture` that `isTaken` says. The background's `streak` counts since each was taken. */
function take(background: OutputPicture, picture: Picture, isTaken: (address: number) => boolean): void {
  const { width, height, streak, expectedError } = background.macroblocks;
  for (let mbY = 0; mbY < height; mbY++) {
    for (let mbX = 0, first = 0; mbX <= width; mbX++) {
      const address = mbY * width + mbX;
      if (mbX < width && isTaken(address)) {
        streak![address] = 0;
        for (let quadrant = 0; quadrant < 4; quadrant++) {
          const [column, row] = [2 * mbX + (quadrant & 1), 2 * mbY + (quadrant >> 1)];
          expectedError![2 * row * width + column] = errorAsBackground(picture, column, row);
        }
        continue;
      }
      if (mbX > first) copyRun(picture, background, mbY, first, mbX);
      if (mbX < width) streak![address] = Math.min(streak![address] + 1, MAX_AGE);
      first = mbX + 1;
    }
  }
}

/** A copy of a picture, to be kept up by `refresh`. */
function startBackground(picture: Picture): OutputPicture {
  const { time, view, planes, macroblocks } = picture;
  const blank = planes.map(({ width, height }) => createPlane(width, height));
  const background = {
    time,
    view,
    type: 'I',
    planes: blank,
    macroblocks: createMacroblocks(macroblocks.width, macroblocks.height),
  } as const;
  take(background, picture, () => true);
  return background;
}

/** Takes over the undamaged macroblocks of a later picture, but keeps what stood still over what moves. */
function refresh(background: OutputPicture, picture: Picture): void {
  const { width, expectedError } = background.macroblocks;
  take(background, picture, (address) => {
    if (isDamagedAt(picture.macroblocks, address)) return false;
    const [column, row] = [2 * (address % width), 2 * Math.floor(address / width)];
    return errorAsBackground(picture, column, row) <= expectedError![2 * row * width + column];
  });
}

/** The background as it is known at `picture`, given the finished pictures before it, nearest first. */
export function backgroundFor(picture: Picture, [previous, older = previous]: readonly Picture[]): OutputPicture {
  // Where damage begins, the previous picture is the one that lost something.
  const background = backgrounds.get(previous) ?? backgrounds.get(older) ?? startBackground(older);
  refresh(background, previous);
  backgrounds.set(picture, background);
  return { ...background, time: picture.time };
}
