// Follows the input's quantisers, so that recoded pictures look like their neighbours.
import type { SpliceFrame } from '../api.js';
import { hasBSlices, isIntra } from '../copy/follow.js';

/** Coding a picture twice adds two errors. This much finer, the second is hard to see. */
const MARGIN = 2;
/** What an I picture is finer by, at least and at most. */
const INTRA_STEP = 3;
const MAX_INTRA_STEP = 8;
/** The weight of the newest P frame in the mean. */
const RECENCY = 0.25;
/** Where the input tells nothing. */
const DEFAULT_QP = 22;
/** Below this x264 turns off the deblocking filter, which changes no sample there, and 0 would be lossless. */
const MIN_QP = 4;

export interface Quantisers {
  readonly intra: number;
  readonly inter: number;
}

export class QualityMeter {
  private intra: number | undefined;
  private inter: number | undefined;

  observe({ coding, damage }: SpliceFrame): void {
    const first = coding?.pictures[0];
    if (!first?.slices.length || hasBSlices(first)) return;
    // Lost macroblocks have no QP. A slice's own only stands in until a whole frame has come.
    const isWhole = damage.lostMacroblocks === 0;
    const qp = isWhole ? coding!.meanQp : first.slices[0].header.qp;
    if (isIntra(first)) this.intra = isWhole ? qp : (this.intra ?? qp);
    else this.inter = this.inter === undefined ? qp : this.inter + (isWhole ? RECENCY * (qp - this.inter) : 0);
  }

  get quantisers(): Quantisers {
    const inter = this.inter ?? this.intra ?? DEFAULT_QP;
    const step =
      this.inter === undefined ? 0 : Math.min(Math.max(inter - (this.intra ?? inter), INTRA_STEP), MAX_INTRA_STEP);
    const finer = (qp: number): number => Math.max(Math.round(qp) - MARGIN, MIN_QP);
    return { intra: finer(inter - step), inter: finer(inter) };
  }
}
