import { MB_SIZE, MacroblockState, createMacroblocks } from './macroblocks.js';
import type { PictureId } from './macroblocks.js';
import type { Picture } from './picture.js';
import { checkedPlanes } from './plain-plane.js';
import type { PlainPlane } from './plain-plane.js';
import { copyPlane, createPlane, cropPlane } from './plane.js';
import type { Plane } from './plane.js';
import type { PictureType, Scene } from './scene.js';

/** An image as plain arrays: Y alone, or Y, U and V in 4:2:0. It may have any size. */
export interface PlainPicture extends Partial<PictureId> {
  readonly planes: readonly PlainPlane[];
}

/** A damaged image, and the images that may help to repair it. */
export interface PlainScene extends PlainPicture {
  /** An entry per 16x16 block in raster order, part blocks at the edges included: non-zero or true if it is lost. */
  readonly lost: ArrayLike<number | boolean>;
  /** Of the same size. Unless they say otherwise they are of the same view, and each a frame earlier than the last. */
  readonly references?: readonly PlainPicture[];
  /** By default `lost` if every block is, else `P` with references and `I` without. */
  readonly type?: PictureType;
}

const FRAME_TIME = 2;

/** A copy of `plane`, grown by repeating its last column and row. */
function padded(plane: Plane, width: number, height: number): Plane {
  const copy = createPlane(width, height);
  const { data } = copy;
  copyPlane(plane, copy);
  for (let row = 0; row < plane.height * width; row += width) {
    data.fill(data[row + plane.width - 1], row + plane.width, row + width);
  }
  for (let y = plane.height; y < height; y++) data.copyWithin(y * width, (y - 1) * width, y * width);
  return copy;
}

/** The planes of a scene's reference, which must be like those of its picture. */
function referencePlanes({ planes }: PlainPicture, index: number, like: readonly Plane[]): Plane[] {
  const checked = checkedPlanes(planes, `reference ${index}`, like[0]);
  if (checked.length === like.length) return checked;
  throw new RangeError(`reference ${index} has ${checked.length} planes, not ${like.length}`);
}

function toPicture(planes: readonly Plane[], id: PictureId, targets: readonly PictureId[]): Picture {
  const width = Math.ceil(planes[0].width / MB_SIZE);
  const height = Math.ceil(planes[0].height / MB_SIZE);
  const grown = planes.map((plane, index) => {
    const size = index ? MB_SIZE / 2 : MB_SIZE;
    return padded(plane, width * size, height * size);
  });
  return { ...id, planes: grown, macroblocks: createMacroblocks(width, height, targets) };
}

/**
 * A scene made from copies of plain images, for using a strategy without a decoder. Every received block is intra
 * until `storeMotion` says otherwise. `visiblePlanes` gives the result.
 */
export function createScene({ planes: given, lost, references = [], type, time = 0, view = 0 }: PlainScene): Scene {
  const planes = checkedPlanes(given, 'the image');
  const targets = references.map((reference, index) => ({
    time: reference.time ?? time - FRAME_TIME * (index + 1),
    view: reference.view ?? view,
  }));
  const picture = toPicture(planes, { time, view }, targets);
  const { state, width, height } = picture.macroblocks;
  if (lost?.length !== state.length) {
    throw new RangeError(
      `the loss mask needs ${width}x${height} entries, one per 16x16 block, not ${lost?.length ?? 0}`,
    );
  }
  for (let address = 0; address < state.length; address++) if (lost[address]) state[address] = MacroblockState.lost;
  const codedType = references.length > 0 ? 'P' : 'I';
  return {
    picture,
    type: type ?? (state.includes(MacroblockState.received) ? codedType : 'lost'),
    references: references.map((reference, index) =>
      toPicture(referencePlanes(reference, index, planes), targets[index], []),
    ),
    upcoming: [],
    visible: { x: 0, y: 0, width: planes[0].width, height: planes[0].height },
  };
}

/**
 * Throws unless the planes of a scene that was put together by hand are as `createScene` makes them. A scene in a
 * decoder's memory passes at once.
 */
export function checkScene(scene: Scene): void {
  if (scene.picture.memory) return;
  const { picture, references } = scene;
  const { width, height } = picture.macroblocks;
  const planes = checkedPlanes(picture.planes, 'the picture', { width: width * MB_SIZE, height: height * MB_SIZE });
  references.forEach((reference, index) => referencePlanes(reference, index, planes));
  if ([picture, ...references].some((each) => each.planes.some(({ stride }) => stride === undefined)))
    throw new TypeError('the planes of a scene must state their stride; createScene makes a scene of plain planes');
}

/** The shown part of each plane of a scene's picture. They share its samples. */
export function visiblePlanes({ picture, visible }: Scene): Plane[] {
  const { x, y, width, height } = visible;
  const chroma = { x: x >> 1, y: y >> 1, width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  return picture.planes.map((plane, index) => cropPlane(plane, index ? chroma : visible));
}
