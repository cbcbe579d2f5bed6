import type { PictureType, VideoFormat } from '@framemend/bitstream-model';
import type { StreamInfo } from '@framemend/decoder';
import type { TransportSummary } from '@framemend/transport';
import type { Frame, PictureDamage } from '../frame.js';
import type { Tally, Totals } from '../summary/tally.js';

const INSPECTION_VERSION = 1;

/** A picture that lost macroblocks. */
export interface DamagedPicture extends Omit<PictureDamage, 'lost'> {
  readonly frame: number;
  /** Seconds from the first frame, if the stream has a clock or a rate. */
  readonly time?: number;
  readonly lostMacroblocks: number;
  /** Each run of lost macroblocks, as its first and last address. */
  readonly runs: readonly (readonly [number, number])[];
}

/** What `framemend inspect --json` prints. */
export interface Inspection {
  readonly version: typeof INSPECTION_VERSION;
  readonly transport: TransportSummary;
  readonly stream?: StreamInfo;
  /** The format at the first frame, and at each change of size or aspect. */
  readonly formats: readonly (VideoFormat & { readonly frame: number })[];
  readonly pictureTypes: Readonly<Record<PictureType, number>>;
  readonly summary: Totals;
  readonly damage: readonly DamagedPicture[];
}

const shapeOf = ({ width, height, sampleAspect }: VideoFormat): string => JSON.stringify([width, height, sampleAspect]);

function runsOf(lost: PictureDamage['lost']): [number, number][] {
  const runs: [number, number][] = [];
  for (const { address } of lost) {
    const last = runs.at(-1);
    if (last?.[1] === address - 1) last[1] = address;
    else runs.push([address, address]);
  }
  return runs;
}

/** Gathers an `Inspection` frame by frame. */
export class Inspector {
  private readonly formats: Inspection['formats'][number][] = [];
  private readonly pictureTypes = { I: 0, P: 0, B: 0, lost: 0 };
  private readonly damage: DamagedPicture[] = [];
  private stream: StreamInfo | undefined;
  private firstPts: number | undefined;

  add(frame: Frame): void {
    const { index, format, stream } = frame;
    const last = this.formats.at(-1);
    if (!last || shapeOf(last) !== shapeOf(format)) this.formats.push({ frame: index, ...format });
    if (stream.views > (this.stream?.views ?? 0)) this.stream = stream;
    const time = this.timeOf(frame);
    for (const { lost, ...picture } of frame.views.flatMap(({ damage }) => damage.pictures)) {
      this.pictureTypes[picture.type]++;
      if (lost.length > 0)
        this.damage.push({ frame: index, time, ...picture, lostMacroblocks: lost.length, runs: runsOf(lost) });
    }
  }

  result(tally: Tally, transport: TransportSummary): Inspection {
    const { stream, formats, pictureTypes, damage } = this;
    const { frames, damagedFrames, inheritingFrames, lostPictures, macroblocks, lostMacroblocks } = tally;
    const summary = { frames, damagedFrames, inheritingFrames, lostPictures, macroblocks, lostMacroblocks };
    return { version: INSPECTION_VERSION, transport, stream, formats, pictureTypes, summary, damage };
  }

  private timeOf({ index, pts, format: { frameRate } }: Frame): number | undefined {
    this.firstPts ??= pts;
    const time =
      pts === undefined ? frameRate && (index * frameRate.denominator) / frameRate.numerator : pts - this.firstPts!;
    return time && Number(time.toFixed(6));
  }
}
