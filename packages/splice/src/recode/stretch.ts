// A run of frames that are coded again. It begins with an IDR picture, and is shown in the order that it is decoded in.
import {
  BOTTOM_FIELD,
  FRAME,
  SHORT,
  type FrameCoding,
  type FrameId,
  type HeldReference,
} from '@framemend/decoder/internal';
import { maxFrameNumOf, type Chain } from '../copy/chain.js';
import type { Patch } from '../copy/group.js';
import type { Waiting } from '../frame.js';
import { PicStruct, seiForRecoding, timingSei } from '../syntax/sei.js';
import type { WrittenFrame } from '../written.js';
import type { CodedSlice, StretchCoder } from './coder.js';
import type { Place } from './header.js';
import type { OwnEncoder } from './own-coder.js';
import type { Quantisers } from './quality.js';
import type { Template, Tools } from './template.js';

/** So that a player can seek, and the coded frames need not wait long. */
const MAX_FRAMES = 250;
const POC_STEP = 2;

interface Entry {
  readonly place: Place;
  readonly time: number;
  readonly coding?: FrameCoding;
}

function picStructOf({ fieldOrder }: Place, structure: number): number {
  if (structure !== FRAME) return structure === BOTTOM_FIELD ? PicStruct.bottomField : PicStruct.topField;
  if (fieldOrder === 'progressive') return PicStruct.frame;
  return fieldOrder === 'top-first' ? PicStruct.topFirst : PicStruct.bottomFirst;
}

function written(
  { sps, knownSets }: Template,
  tools: Tools,
  entry: Entry,
  slices: readonly CodedSlice[],
): WrittenFrame {
  const { place, time, coding } = entry;
  const carried = seiForRecoding(coding?.pictures.flatMap(({ sei }) => sei) ?? []);
  const pictures = slices.map(({ structure, unit }, index) => ({
    pictureSets: [tools.unit],
    units: [...timingSei(sps, picStructOf(place, structure)), ...(index === 0 ? carried : []), unit],
  }));
  return { sps, knownSets, pictures, time, key: place.idrPicId !== undefined, isCopy: false };
}

export const fieldOrderIn = ({ sps }: Template, { format }: Waiting): Place['fieldOrder'] =>
  sps.frameMbsOnly ? 'progressive' : format.fieldOrder;

export function codePatch(
  encoder: OwnEncoder,
  { frame, frameNum, poc, isTight }: Patch,
  quantisers: Quantisers,
): WrittenFrame {
  const { template } = encoder;
  const place = { isReference: false, number: frameNum, poc, isTight, fieldOrder: fieldOrderIn(template, frame) };
  const coder = encoder.stretch(place.fieldOrder, quantisers);
  coder.add(frame.planes, place);
  return written(template, coder.tools, { ...frame, place }, coder.finish()[0]);
}

export class Stretch {
  private readonly entries: Entry[] = [];

  constructor(
    readonly template: Template,
    private readonly coder: StretchCoder,
    private readonly firstIdrPicId: number,
  ) {}

  get isFull(): boolean {
    return this.entries.length >= (this.template.sps.maxNumRefFrames > 0 ? MAX_FRAMES : 1);
  }

  /** Of its last frame, if that is the IDR picture. */
  get idrPicId(): number | undefined {
    return this.entries.at(-1)?.place.idrPicId;
  }

  async add(frame: Waiting): Promise<void> {
    const { time, coding } = frame;
    const number = this.entries.length;
    const idrPicId = number === 0 ? this.firstIdrPicId : undefined;
    const fieldOrder = fieldOrderIn(this.template, frame);
    const place = { idrPicId, isReference: true, number, poc: POC_STEP * number, fieldOrder };
    this.entries.push({ place, time, coding });
    await this.coder.add(frame.planes, place);
  }

  /**
   * The chain in which its last frames stand in for the input's. Undefined if B frames, which weigh their references by
   * distance, would find them at other distances.
   */
  standingIn(reorders: boolean): Chain | undefined {
    const { sps } = this.template;
    const last = this.entries.slice(-Math.max(sps.maxNumRefFrames, 1));
    const shifts = last.map(({ coding, place }) => (coding ? coding.pocs[FRAME] - place.poc : NaN));
    const pocShift = shifts.at(-1)!;
    if (Number.isNaN(pocShift) || (reorders && shifts.some((shift) => shift !== pocShift))) return undefined;
    const held = last.map(({ coding, place }): HeldReference => {
      const id: FrameId = coding?.id ?? place;
      return { id, frameNum: place.number % maxFrameNumOf(sps), marking: [SHORT, SHORT], isGap: false };
    });
    const { poc } = last.at(-1)!.place;
    return {
      ...{ sps, pocShift, referencePoc: poc, shownPoc: poc, idrPicId: this.idrPicId },
      held: new Map(held.map((reference) => [reference.id, reference])),
      isUntouched: false,
      frameNum: held.at(-1)!.frameNum,
      endsInReference: true,
    };
  }

  async finish(): Promise<WrittenFrame[]> {
    const { template, coder, entries } = this;
    return (await coder.finish()).map((slices, index) => written(template, coder.tools, entries[index], slices));
  }

  async discard(): Promise<void> {
    await this.coder.discard();
  }
}
