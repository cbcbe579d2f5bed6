// Bounds the delay behind a sender that waits for nobody: first by cheaper concealment, then by skipping pictures.
import type { NalUnit, NalUnitStream } from '@framemend/bitstream-model';
import { DEFAULT_MAX_DELAY, type ConcealOptions, type OpenSource } from './options.js';

/** Shares of the longest delay: at which concealment gets cheaper, at which it recovers, and at which a skip may end. */
const HURRY_SHARE = 1 / 4;
const CALM_SHARE = 1 / 20;
const RESUME_SHARE = 1 / 2;
/** Once it has caught up, a skip waits so many seconds for an intra picture: long, if the stream has repeated them. */
const PERIODIC_INTRA_WAIT = 10;
const INTRA_WAIT = 1;

/** Table 7-1. */
const [SLICE, IDR_SLICE] = [1, 5];
const PARAMETER_SETS = [7, 8, 15];

const typeOf = ({ data }: NalUnit): number => data[0] & 0x1f;

/** 7.3.3: a first_mb_in_slice of 0 is the bit 1. A slice_type of 2 or 7, for I, is 011 or 0001000. */
const startsPicture = (unit: NalUnit): boolean => [SLICE, IDR_SLICE].includes(typeOf(unit)) && unit.data[1] >= 0x80;
const isIntra = ({ data }: NalUnit): boolean => data[1] >> 4 === 0b1011 || data[1] === 0b1000_1000;

export class Pace {
  private readonly maxDelay: number;
  private hurried = false;
  /** Set during a skip, with the time in seconds at which it caught up. */
  private skip: { caughtUp?: number } | undefined;
  private intraPictures = 0;
  private readonly told = new Set<string>();

  constructor(
    private readonly source: OpenSource,
    private readonly options: Pick<ConcealOptions, 'maxDelay' | 'onSkip' | 'onNotice'>,
  ) {
    this.maxDelay = options.maxDelay ?? DEFAULT_MAX_DELAY;
  }

  /** The units of the source, without the pictures that are skipped. */
  get units(): NalUnitStream {
    return this.source.behind ? this.paced() : this.source.units;
  }

  unfinished(): NalUnit | undefined {
    return this.skip ? undefined : this.source.unfinished?.();
  }

  /** Whether the next picture should be concealed the cheap way. */
  mustHurry(): boolean {
    this.hurried = this.lag > (this.hurried ? CALM_SHARE : HURRY_SHARE);
    if (this.hurried) this.tell('falling behind the stream; concealing the cheap way whenever that is so');
    return this.hurried;
  }

  /** The delay, as a share of the longest. */
  private get lag(): number {
    return (this.source.behind?.() ?? 0) / this.maxDelay;
  }

  private async *paced(): AsyncGenerator<readonly NalUnit[]> {
    for await (const batch of this.source.units) {
      // A picture at a time, so that each is judged when its turn comes.
      let kept: NalUnit[] = [];
      for (const unit of batch) {
        if (startsPicture(unit) && kept.some(startsPicture)) {
          yield kept;
          kept = [];
        }
        kept.push(...this.judge(unit));
      }
      yield kept;
    }
  }

  private judge(unit: NalUnit): NalUnit[] {
    if (!startsPicture(unit)) {
      if (!this.skip) return [unit];
      return PARAMETER_SETS.includes(typeOf(unit)) ? [{ data: unit.data }] : [];
    }
    const intra = isIntra(unit);
    if (intra) this.intraPictures++;
    if (this.skip && this.mayResume(this.skip, intra)) {
      this.skip = undefined;
      // Otherwise the decoder would make the skipped pictures up, at the cost that was just saved.
      return [{ ...unit, packetsLost: 0, discontinuity: true }];
    }
    if (!this.skip && this.lag <= 1) return [unit];
    this.skip ??= {};
    this.tell(`fell ${this.maxDelay} s behind the stream; skipping pictures whenever that is so`);
    this.options.onSkip?.();
    return [];
  }

  private mayResume(skip: { caughtUp?: number }, intra: boolean): boolean {
    if (this.lag > RESUME_SHARE) return false;
    const now = performance.now() / 1000;
    skip.caughtUp ??= now;
    return intra || now - skip.caughtUp > (this.intraPictures > 1 ? PERIODIC_INTRA_WAIT : INTRA_WAIT);
  }

  private tell(message: string): void {
    if (!this.told.has(message)) this.options.onNotice?.(message);
    this.told.add(message);
  }
}
