// Watches the networks at work on one trial, and keeps some of what they see.
import { MacroblockState } from '@framemend/bitstream-model';
import type { OutputPicture, Picture, Scene } from '@framemend/bitstream-model';
import { meanSquaredError } from '@framemend/metrics';
import type { Observer as HoleObserver } from '../../../packages/fusion/src/observer.js';
import type { Observer as CellObserver } from '../../../packages/healing/src/workspace.js';
import type { Random } from '../random.js';
import { CELL_CONSTANTS, examinedCount, sampleCells } from './cells.js';
import { HOLE_CONSTANTS, sampleFinish, sampleMixer } from './holes.js';
import type { Records, Sample } from './records.js';
import type { Truth } from './truth.js';

/** A picture gives this many holes times the square root of their number. Few pictures predict from a B. */
const HOLES = { I: 4, P: 4, lost: 4, B: 1.5 };
/** In a run of lost pictures, each after the first gives only this share of them. */
const LATER_IN_RUN = 0.3;
/** A picture with this many examined cells gives a square of them; one with four times as many, two. */
const CELLS_FOR_A_SQUARE = 400;
/** How much pictures count. What is decided before an intra picture is carried far, and those of a gap are much alike. */
const BEFORE_INTRA = 5;
const IN_GAP = 0.4;

export class Harvest {
  private waiting: { kind: string; sample: Sample; constants: object; picture: Picture }[] = [];

  constructor(
    private readonly networks: readonly string[],
    private readonly truth: Truth,
    private readonly records: Records,
    private readonly random: Random,
  ) {}

  holes({ picture, type }: Scene): HoleObserver {
    const truth = this.truth(picture);
    const { state, streak } = picture.macroblocks;
    const count = state.filter((each) => each === MacroblockState.lost).length;
    const chance = (HOLES[type] / Math.sqrt(count)) * (type === 'lost' && streak![0] > 1 ? LATER_IN_RUN : 1);
    const keep = (kind: string, sample: Sample): unknown =>
      this.waiting.push({ kind, sample, constants: HOLE_CONSTANTS, picture });
    return {
      wants: (network) => truth !== undefined && this.networks.includes(network) && this.random.chance(chance),
      temporal: (view) =>
        view.hypotheses.length > 1 && keep(`temporal-${view.hypotheses.length}`, sampleMixer(view, truth!)),
      finish: (view) => keep('finish', sampleFinish(view, truth!)),
    };
  }

  /** `pictures` are those whose corrections will show. */
  cells(kind: 'heal' | 'hindsight', pictures?: readonly OutputPicture[]): CellObserver {
    return (picture, workspace, { later }) => {
      const truth = this.truth(picture);
      if (!truth || !this.networks.includes(kind) || pictures?.includes(picture) === false) return;
      const weight = kind === 'hindsight' && later?.type === 'I' ? BEFORE_INTRA : picture.type === 'lost' ? IN_GAP : 1;
      const squares = weight * Math.sqrt(examinedCount(workspace) / CELLS_FOR_A_SQUARE);
      for (let taken = 1 - this.random.between(); taken <= squares; taken++) {
        const { square, cells } = sampleCells(picture, workspace, truth, this.random);
        this.records.add(`cells-${kind}`, cells);
        // Where few squares are taken, each stands for more.
        this.waiting.push({
          kind,
          sample: { ...square, stands: [Float32Array.of(weight / squares)] },
          constants: CELL_CONSTANTS,
          picture,
        });
      }
    };
  }

  /** Samples wait until their picture is done, since the error that is left in it says how much they matter. */
  save(): void {
    const errors = new Map<Picture, number>();
    for (const { kind, sample, constants, picture } of this.waiting.splice(0)) {
      if (!errors.has(picture)) errors.set(picture, meanSquaredError(picture.planes[0], this.truth(picture)!));
      this.records.add(kind, { ...sample, pictureError: [Float32Array.of(errors.get(picture)!)] }, constants);
    }
  }
}
