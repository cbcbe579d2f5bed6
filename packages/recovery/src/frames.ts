// Joins the units that a scanner finds into frames (7.4.1.2.4), and counts their order (8.2.1).
import type { NalUnit } from '@framemend/bitstream-model';
import {
  FRAME,
  INITIAL_POC_STATE,
  countFrame,
  resetsMemory,
  type FrameHeaders,
  type PictureHeader,
  type SliceHeader,
} from '@framemend/decoder/internal';
import { frameNumGap, type Finding } from './checker.js';
import type { Stretch, Unit } from './scanner.js';

export interface Frame extends FrameHeaders {
  /** Where its first slice lies. */
  readonly at: number;
  /** From after the last slice of the frame before, up to its own last. */
  readonly units: readonly NalUnit[];
  /** Which of them is its first slice. */
  readonly firstSlice: number;
  readonly header: PictureHeader;
  /** The order count by which it is shown. */
  readonly order: number;
  /** Order counts begin anew with it. */
  readonly startsEpoch: boolean;
  /** How many reference frames its frame_num says are missing before it. */
  readonly missing: number;
}

const MAX_PENDING_UNITS = 1 << 14;
/** A frame does not go on after more bytes than this that are no video. */
const MAX_HELD_BYTES = 1 << 22;

const isSamePicture = (a: PictureHeader, b: PictureHeader): boolean =>
  (['frameNum', 'structure', 'isReference', 'idr', 'idrPicId', 'pocLsb'] as const).every((key) => a[key] === b[key]) &&
  a.pocDeltas.every((delta, n) => delta === b.pocDeltas[n]);

const isSecondField = (first: PictureHeader, second: PictureHeader): boolean =>
  first.structure !== FRAME &&
  second.structure !== FRAME &&
  first.structure !== second.structure &&
  !second.idr &&
  (second.frameNum === first.frameNum || resetsMemory(first)) &&
  (first.isReference || !second.isReference);

export class FrameAssembler {
  private open: { at: number; units: NalUnit[]; firstSlice: number; pictures: SliceHeader[][] } | undefined;
  /** Units after the last slice. */
  private pending: NalUnit[] = [];
  private previous: SliceHeader | undefined;
  private state = INITIAL_POC_STATE;

  get isOpen(): boolean {
    return this.open !== undefined;
  }

  /** Returns the frame that this unit shows to be complete. */
  push({ at, data, truncated, finding }: Unit<Finding>): Frame | undefined {
    if (this.pending.length < MAX_PENDING_UNITS || finding !== 'other')
      this.pending.push(truncated ? { data, truncated } : { data });
    if (finding === 'other') return undefined;
    const pictures = this.open?.pictures ?? [];
    const first = pictures.at(-1)?.[0];
    const goesOn =
      first &&
      isSamePicture(first.picture, finding.picture) &&
      (finding.firstMb !== first.firstMb || finding.redundant) &&
      this.open!.units.length < MAX_PENDING_UNITS;
    let finished: Frame | undefined;
    if (goesOn) pictures.at(-1)!.push(finding);
    else if (pictures.length === 1 && isSecondField(first!.picture, finding.picture)) pictures.push([finding]);
    else {
      finished = this.close();
      this.open = { at, units: [], firstSlice: this.pending.length - 1, pictures: [[finding]] };
    }
    this.open!.units.push(...this.pending.splice(0));
    return finished;
  }

  end(): Frame | undefined {
    this.open?.units.push(...this.pending.splice(0));
    return this.close();
  }

  private close(): Frame | undefined {
    const { open, previous } = this;
    if (!open) return undefined;
    const headers = open.pictures.map(([{ picture }]) => picture);
    const { pocs, state } = countFrame(this.state, { units: headers.map((header) => ({ header })) });
    const [header] = headers;
    const isReset = headers.some(resetsMemory);
    const order = isReset ? 0 : pocs[headers.length === 1 ? header.structure : FRAME];
    const missing = previous ? frameNumGap(previous, open.pictures[0][0]) : 0;
    // After a loss, the last reference is no guide to the high part of later order counts.
    this.state = missing > 0 && !isReset ? { ...state, previous: order } : state;
    // A reference's second field may be none.
    this.previous = open.pictures.findLast(([{ picture }]) => picture.isReference)?.[0] ?? open.pictures[0][0];
    this.open = undefined;
    return { ...open, header, pocs, order, startsEpoch: header.idr || isReset, missing };
  }
}

/** Each frame, after the stretches that lie before it. One that lies among a frame's units comes after the frame. */
export async function* framesOf(pieces: AsyncIterable<Unit<Finding> | Stretch>): AsyncGenerator<Frame | Stretch> {
  const assembler = new FrameAssembler();
  let [held, heldBytes] = [[] as Stretch[], 0];
  for await (const piece of pieces) {
    let frame: Frame | undefined;
    if ('bytes' in piece) {
      held.push(piece);
      heldBytes += piece.bytes.length;
      if (heldBytes <= MAX_HELD_BYTES) continue;
      frame = assembler.end();
    } else {
      const isFirst = piece.finding !== 'other' && !assembler.isOpen;
      frame = assembler.push(piece);
      if (!frame && !isFirst) continue;
    }
    if (frame) yield frame;
    yield* held;
    [held, heldBytes] = [[], 0];
  }
  const last = assembler.end();
  if (last) yield last;
  yield* held;
}
