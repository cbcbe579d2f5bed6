// The frames that wait in the splicer.
import { copyPlane, createPlane, type Plane } from '@framemend/bitstream-model';
import type { FrameCoding, Sps } from '@framemend/decoder/internal';
import type { SpliceFrame } from './api.js';

export interface Waiting extends SpliceFrame {
  /** Its coding, if that gives the planes exactly and players can decode it. */
  readonly intact?: FrameCoding;
  /** It has been written, with this order count, and only keeps its place among frames that have not. */
  readonly writtenPoc?: number;
}

/** Why frames of `format` cannot be written under `sps`; undefined if they can. */
export function misfitOf({ visible, hasChroma }: Sps, format: SpliceFrame['format']): string | undefined {
  if (!hasChroma) return 'the video has no colour planes, which many players need';
  if (visible.width !== format.width || visible.height !== format.height) return 'the container crops the picture';
  return undefined;
}

/** Why a frame is coded again whether it is damaged or not; undefined if there is no such cause. */
export function obstacleOf({ coding, format, altered }: SpliceFrame): string | undefined {
  if (!coding || altered) return undefined;
  const misfit = misfitOf(coding.pictures[0].header.sps, format);
  if (misfit) return misfit;
  const slices = coding.pictures.flatMap((picture) => picture.slices);
  if (slices.some(({ header }) => header.redundant || header.picture.pps.sliceGroups))
    return 'the video has slice groups or redundant slices, which few players decode';
  return undefined;
}

export const isDamaged = ({ damage }: SpliceFrame): boolean => damage.lostMacroblocks > 0 || damage.inherited;

/** Reuses the planes of frames that have left, so that memory does not wait for the garbage collector. */
export class PlanePool {
  private readonly free: (readonly Plane[])[] = [];
  private readonly own = new WeakSet<readonly Plane[]>();

  keep<Frame extends Waiting>(frame: Frame): Frame {
    if (this.own.has(frame.planes)) return frame;
    const planes = this.free.pop() ?? frame.planes.map(({ width, height }) => createPlane(width, height));
    frame.planes.forEach((plane, index) => copyPlane(plane, planes[index]));
    this.own.add(planes);
    return { ...frame, planes };
  }

  giveBack({ planes }: Waiting): void {
    if (this.own.has(planes)) this.free.push(planes);
  }
}
