import type { Ratio, StereoPacking, VideoFormat } from '@framemend/bitstream-model';
import { BOTTOM_FIELD } from '../../assembly/layout.js';
import { PROFILE_NAMES } from '../syntax/profiles.js';
import type { Sps } from '../syntax/sps.js';
import type { Cadence } from '../timeline/cadence.js';
import type { OrderedFrame } from '../timeline/lost-references.js';
import type { Presentation } from './steps.js';

/** The stream's own rate is exact, so it is kept where the timestamps agree with it this closely. */
const RATE_AGREEMENT = 0.05;
/** Some encoders give their clock's resolution where the frame rate belongs. */
const MAX_FRAME_RATE = 480;
/** Table D-1, by pic_struct. */
const FIELD_ORDERS: readonly (VideoFormat['fieldOrder'] | undefined)[] = [
  undefined,
  undefined,
  undefined,
  'top-first',
  'bottom-first',
  'top-first',
  'bottom-first',
];

const valueOf = ({ numerator, denominator }: Ratio): number => numerator / denominator;

function chooseFrameRate(declared: Ratio | undefined, measured: Ratio | undefined): Ratio | undefined {
  if (!declared || valueOf(declared) > MAX_FRAME_RATE) return measured;
  return !measured || Math.abs(valueOf(measured) / valueOf(declared) - 1) < RATE_AGREEMENT ? declared : measured;
}

function fieldOrderOf({
  units: [{ header }],
  pocs: [, top, bottom],
  arrival: { picStruct },
}: OrderedFrame): VideoFormat['fieldOrder'] {
  if (header.sps.frameMbsOnly) return 'progressive';
  const bottomFirst = top === bottom ? header.structure === BOTTOM_FIELD : bottom < top;
  return FIELD_ORDERS[picStruct ?? 0] ?? (bottomFirst ? 'bottom-first' : 'top-first');
}

/** Describes frames, giving the same object for as long as the description holds. */
export class Presenter {
  private last: { sps: Sps; presentation: Presentation } | undefined;

  constructor(
    private readonly cadence: Cadence,
    private readonly packing: StereoPacking | undefined,
  ) {}

  describe(frame: OrderedFrame): Presentation {
    const { sps, pps } = frame.units[0].header;
    const { views } = frame.arrival;
    const fieldOrder = fieldOrderOf(frame);
    const packing = this.packing ?? frame.arrival.packing;
    const known = this.last?.sps === sps ? this.last.presentation : undefined;
    if (known?.format.fieldOrder === fieldOrder && known.format.packing === packing && known.stream.views === views)
      return known;

    const { visible, vui } = sps;
    const presentation: Presentation = {
      visible,
      format: {
        width: visible.width,
        height: visible.height,
        frameRate: known ? known.format.frameRate : chooseFrameRate(vui.frameRate, this.cadence.frameRate()),
        sampleAspect: vui.sampleAspect,
        fullRange: vui.fullRange ?? false,
        fieldOrder,
        colour: vui.colour,
        chromaLocation: vui.chromaLocation ?? 0,
        packing,
      },
      stream: {
        profile: PROFILE_NAMES[sps.profileIdc],
        level: String(sps.levelIdc / 10),
        chromaFormat: sps.hasChroma ? '4:2:0' : '4:0:0',
        entropyCoding: pps.cabac ? 'CABAC' : 'CAVLC',
        views,
      },
    };
    this.last = { sps, presentation };
    return presentation;
  }
}
