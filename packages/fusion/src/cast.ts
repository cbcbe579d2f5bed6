import type { Picture, PictureId, Scene, UpcomingPicture } from '@framemend/bitstream-model';
import { swapViews } from './packed-views.js';

/** Frames are this far apart in `PictureId.time`, as a rule. */
export const FRAME_TIME = 2;
/** Motion does not keep straight for longer than this many times the distance to the anchor. */
const MAX_SECOND_REACH = 6;

/** The part that each picture of a scene plays. See assembly/pictures/scene.ts. */
export interface Cast {
  readonly anchor: Picture;
  readonly second?: Picture;
  readonly other?: Picture;
  readonly otherAnchor?: Picture;
  /** Finished pictures of the damaged one's view, nearest first. */
  readonly earlier: readonly Picture[];
  /** Finished or upcoming pictures of that view that are shown after it, nearest first. */
  readonly later: readonly UpcomingPicture[];
  /** Upcoming pictures of that view, in decoding order. */
  readonly upcoming: readonly UpcomingPicture[];
  /** Whether two pictures show the same view. */
  sameView(a: PictureId, b: PictureId): boolean;
}

/** Which of a scene's pictures may be used. */
export interface Casting {
  readonly lookahead: boolean;
  readonly secondReference: boolean;
  readonly otherView: boolean;
}

function viewTest({ packing }: Scene): Cast['sameView'] {
  if (packing === 'frames') return (a, b) => (a.time - b.time) % (2 * FRAME_TIME) === 0;
  return (a, b) => a.view === b.view;
}

/** The other view at the instant of `picture`, or for alternating frames as long before it as `lag`. */
function partnerOf(scene: Scene, picture: PictureId, sameView: Cast['sameView']): Picture | undefined {
  const lag = scene.packing === 'frames' ? FRAME_TIME : 0;
  return scene.references.find((other) => !sameView(other, picture) && other.time === picture.time - lag);
}

function otherViews(scene: Scene, anchor: Picture, sameView: Cast['sameView']): Pick<Cast, 'other' | 'otherAnchor'> {
  if (scene.packing === 'sbs' || scene.packing === 'tb') return swapViews(scene, anchor);
  const other = partnerOf(scene, scene.picture, sameView);
  return other ? { other, otherAnchor: partnerOf(scene, anchor, sameView) } : {};
}

/** Undefined if there is no picture to predict from. */
export function castScene(scene: Scene, casting: Casting): Cast | undefined {
  const { picture, references } = scene;
  const sameView = viewTest(scene);
  const isOwn = (other: PictureId): boolean => sameView(other, picture) && other.time !== picture.time;
  const nearestFirst = (a: PictureId, b: PictureId): number =>
    Math.abs(a.time - picture.time) - Math.abs(b.time - picture.time);

  const own = references.filter(isOwn).sort(nearestFirst);
  const earlier = own.filter(({ time }) => time < picture.time);
  const finishedLater = own.filter(({ time }) => time > picture.time);
  const upcoming = casting.lookahead ? scene.upcoming.filter(isOwn) : [];
  const later = [...finishedLater, ...upcoming.filter(({ time }) => time > picture.time)].sort(nearestFirst);

  // Only a field of the same parity has the very lines that are missing.
  const anchor = [...earlier, ...finishedLater].find(({ field }) => field === picture.field) ?? own[0];
  if (!anchor) {
    const [standIn] = casting.otherView ? [...references].sort(nearestFirst) : [];
    return standIn && { anchor: standIn, earlier: [], later: [], upcoming: [], sameView };
  }
  const reach = MAX_SECOND_REACH * Math.abs(anchor.time - picture.time);
  const isNear = (other: Picture): boolean => other !== anchor && Math.abs(other.time - picture.time) <= reach;
  const second = casting.secondReference ? [...finishedLater, ...earlier].find(isNear) : undefined;
  const stereo = casting.otherView ? otherViews(scene, anchor, sameView) : {};
  return { anchor, second, ...stereo, earlier, later, upcoming, sameView };
}
