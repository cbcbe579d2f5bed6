// Chooses the pictures that the page shows, and the part of each.
import { MB_SIZE, type Plane, type Rectangle, type VideoFormat, cropPlane } from '@framemend/bitstream-model';
import { meanSquaredError } from '@framemend/metrics';
import type { Case } from '../experiment/plan.js';
import { averagePsnr, mean } from '../quality.js';
import type { Results } from '../results/summary.js';

/** One view of one picture of a damaged stream. */
export interface Moment extends Case {
  readonly picture: number;
  readonly view: number;
}

/** A lost macroblock, in the frame's samples. */
export interface ClassifiedHole extends Rectangle {
  readonly class: string;
}

/** A moment as one config left it. */
export interface Snapshot {
  readonly planes: readonly Plane[];
  readonly original: readonly Plane[];
  readonly format: VideoFormat;
  readonly holes: readonly ClassifiedHole[];
}

/** A moment with a snapshot for each config. */
export interface Exhibit extends Moment {
  readonly snapshots: readonly Snapshot[];
}

/** Three of these fill the page's width at about their own size. */
const DETAIL = { width: 320, height: 240 };

/**
 * For each clip, the pictures with lost macroblocks whose PSNR is lowest on average over the configs. Each is from
 * another damaged stream, or they would be neighbours that look alike.
 */
export function worstMoments({ plan, conditions }: Results): Moment[] {
  const byPsnr = (a: { psnr: number }, b: { psnr: number }): number => a.psnr - b.psnr;
  const worstOfEach = conditions.flatMap(({ clip, loss, trials }) =>
    trials[0].flatMap(({ seed, pictures }, run) => {
      const candidates = pictures.flatMap(({ picture, view }, index) => {
        const psnr = mean(trials.map((each) => averagePsnr([each[run].pictures[index]], 0, 'decibels')));
        const hasHoles = trials.some((each) => each[run].pictures[index].lostMacroblocks > 0);
        return hasHoles ? [{ clip, loss, seed, picture, view, psnr }] : [];
      });
      return candidates.sort(byPsnr).slice(0, 1);
    }),
  );
  worstOfEach.sort(byPsnr);
  return plan.clips.flatMap((_, clip) => worstOfEach.filter((each) => each.clip === clip).slice(0, plan.worstPictures));
}

/** The part of the picture where the configs' errors are largest; all of a small picture. */
export function worstArea(snapshots: readonly Snapshot[]): Rectangle {
  const [original] = snapshots[0].original;
  const [width, height] = [Math.min(DETAIL.width, original.width), Math.min(DETAIL.height, original.height)];
  const step = MB_SIZE * Math.ceil(original.width / DETAIL.width);
  const starts = (room: number): number[] =>
    Array.from({ length: Math.ceil(room / step) + 1 }, (_, i) => Math.min(room, i * step));
  const areas = starts(original.height - height).flatMap((y) =>
    starts(original.width - width).map((x) => ({ x, y, width, height })),
  );
  const errors = areas.map((area) =>
    mean(snapshots.map(({ planes }) => meanSquaredError(cropPlane(planes[0], area), cropPlane(original, area)))),
  );
  return areas[errors.indexOf(Math.max(...errors))];
}
