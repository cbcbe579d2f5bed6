import { MAX_CLOCK_STEP } from '@framemend/io';

/** A frame, with what the repair says of it, if anything. */
interface Repaired {
  readonly pts?: number;
  readonly damage?: { readonly pictures: readonly { readonly type: string }[] };
}

/** The sound's packets may be this many seconds further apart than the pictures on either side of an outage. */
const SOUND_MARGIN = 2;

/** FFmpeg closes up a long jump in the sound of a transport stream. It must not where pictures were made to fill it. */
export class FilledOutages {
  /** In seconds: the time of the last picture that arrived, and the longest run of lost ones. */
  private arrived: number | undefined;
  private longest = 0;

  note({ pts, damage }: Repaired): void {
    if (!damage?.pictures.every(({ type }) => type === 'lost')) this.arrived = pts;
    else if (pts !== undefined) this.longest = Math.max(this.longest, pts - (this.arrived ?? pts));
  }

  /** For the FFmpeg that reads the sound. */
  get flags(): string[] {
    return ['-dts_delta_threshold', String(Math.max(MAX_CLOCK_STEP, Math.ceil(this.longest) + SOUND_MARGIN))];
  }
}
