import type { NalUnit, NalUnitStream } from '@framemend/bitstream-model';
import { Allowance } from '../timeline/allowance.js';
import { Cadence } from '../timeline/cadence.js';
import { FieldPairing } from '../timeline/field-pairing.js';
import { LostReferences } from '../timeline/lost-references.js';
import { PictureAssembler } from '../timeline/picture-assembler.js';
import { SliceReader } from '../timeline/slice-reader.js';
import { StampCheck } from '../timeline/stamp-check.js';
import { ViewPairing } from '../timeline/view-pairing.js';
import { Planner, type PlanOptions } from './planner.js';
import type { Step } from './steps.js';

export interface ReadOptions extends PlanOptions {
  readonly views: number;
  readonly notice: (message: string) => void;
}

/** The steps for a stream, planned only as far ahead as they are asked for. */
export class Plan {
  /** Planned and not yet taken. */
  readonly steps: Step[] = [];
  private readonly source: AsyncIterator<readonly NalUnit[]>;
  private batch: readonly NalUnit[] = [];
  private next = 0;
  private ended = false;
  private readonly reader: SliceReader;
  private readonly finish: () => void;
  private readonly hurry: () => void;

  /** Only a `patient` plan waits for input in order to get times right. Any other makes do with what is at hand. */
  constructor(
    units: NalUnitStream,
    options: ReadOptions,
    private readonly patient: boolean,
  ) {
    const cadence = new Cadence();
    const allowance = new Allowance();
    const planner = new Planner((step) => this.steps.push(step), cadence, allowance, options);
    const losses: LostReferences = new LostReferences(
      (frame) => planner.push(frame, losses.isStereo),
      cadence,
      allowance,
      options.views,
    );
    const stamps = new StampCheck((frame) => losses.push(frame), cadence);
    const fields = new FieldPairing((frame) => stamps.push(frame));
    const views = new ViewPairing((unit, arrival) => fields.push(unit, arrival), options.views);
    const pictures = new PictureAssembler((picture) => views.push(picture));
    this.reader = new SliceReader(pictures, options.views, options.notice);
    this.source = units[Symbol.asyncIterator]();
    this.finish = () => {
      this.reader.end();
      pictures.boundary();
      for (const stage of [views, fields, stamps, losses, planner]) stage.end();
    };
    this.hurry = () => {
      stamps.end();
      losses.hurry();
    };
  }

  /** Plans from the input at hand until `enough` holds, and returns whether it does. */
  extend(enough: (steps: readonly Step[]) => boolean): boolean {
    for (let planned = -1; ;) {
      if (planned !== this.steps.length && enough(this.steps)) return true;
      if (this.next === this.batch.length) return false;
      planned = this.steps.length;
      this.reader.push(this.batch[this.next++]);
    }
  }

  /** Waits for input until `enough` holds or the stream ends. */
  async require(enough: (steps: readonly Step[]) => boolean): Promise<void> {
    while (!this.ended && !this.extend(enough)) {
      if (!this.patient) this.hurry();
      if (!this.patient && enough(this.steps)) return;
      const { done, value } = await this.source.next();
      [this.batch, this.next] = [done ? [] : value, 0];
      this.ended = done === true;
      if (done) this.finish();
    }
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}
