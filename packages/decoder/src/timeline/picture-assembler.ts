import { sameBytes } from '../syntax/parameter-sets.js';
import type { PictureHeader } from '../syntax/slice-header.js';
import { joinArrivals, type Arrival, type ReceivedPicture, type Slice } from './coded.js';
import type { SliceSink } from './slice-reader.js';

/** 7.4.1.2.4. */
function samePicture(a: PictureHeader, b: PictureHeader): boolean {
  return (
    a.frameNum === b.frameNum &&
    a.pocLsb === b.pocLsb &&
    a.view === b.view &&
    a.structure === b.structure &&
    a.isReference === b.isReference &&
    a.idr === b.idr &&
    a.idrPicId === b.idrPicId &&
    a.pocDeltas[0] === b.pocDeltas[0] &&
    a.pocDeltas[1] === b.pocDeltas[1] &&
    a.sps === b.sps
  );
}

/** More than a picture of this size can hold, even with redundant slices. */
const MAX_BYTES_PER_MB = 1024;

class OpenPicture implements ReceivedPicture {
  readonly slices: Slice[] = [];
  private readonly primaries = new Map<number, Slice>();
  private room: number;

  constructor(
    readonly header: PictureHeader,
    public arrival: Arrival,
  ) {
    this.room = header.sps.mbWidth * header.sps.mbHeight * MAX_BYTES_PER_MB;
  }

  /** The primary slice that starts where `slice` does. */
  rivalOf({ header }: Slice): Slice | undefined {
    return header.redundant ? undefined : this.primaries.get(header.firstMb);
  }

  /** Loss can leave two pictures with equal headers side by side; a time or a repeated address still parts them. */
  takes(slice: Slice, { pts }: Arrival): boolean {
    if (!samePicture(this.header, slice.header.picture)) return false;
    if (pts !== undefined && this.arrival.pts !== undefined && pts !== this.arrival.pts) return false;
    const rival = this.rivalOf(slice);
    return !rival || sameBytes(rival.data, slice.data);
  }

  join(slice: Slice, arrival: Arrival): void {
    if (arrival.afterLoss || arrival.pts !== this.arrival.pts) this.arrival = joinArrivals(this.arrival, arrival);
    this.add(slice);
  }

  add(slice: Slice): void {
    if (this.rivalOf(slice) || this.room <= 0) return;
    // What is too long for any slice has foreign bytes after it, such as a recorder's index.
    this.slices.push(slice.data.length > this.room ? { ...slice, data: slice.data.subarray(0, this.room) } : slice);
    this.room -= slice.data.length;
    if (!slice.header.redundant) this.primaries.set(slice.header.firstMb, slice);
  }
}

/** Gathers slices into pictures. */
export class PictureAssembler implements SliceSink {
  private current: OpenPicture | undefined;
  /** A picture that starts in the middle of the current one may be a slice of it with a damaged header. */
  private suspect: OpenPicture | undefined;

  constructor(private readonly emit: (picture: ReceivedPicture) => void) {}

  slice(slice: Slice, arrival: Arrival): void {
    if (this.suspect && !this.current?.takes(slice, arrival)) this.advance(this.suspect);
    this.suspect = undefined;
    if (this.current?.takes(slice, arrival)) return this.current.join(slice, arrival);
    // On Blu-ray and in transport streams, the first subset SPS comes after the base view that it belongs with.
    if (this.current && slice.header.picture.view > 0)
      this.current.arrival = { ...this.current.arrival, views: arrival.views };
    const next = new OpenPicture(slice.header.picture, arrival);
    next.add(slice);
    if (this.current && slice.header.firstMb > 0 && !arrival.checked) this.suspect = next;
    else this.advance(next);
  }

  boundary(): void {
    if (this.suspect) this.advance(this.suspect);
    this.suspect = undefined;
    this.advance(undefined);
  }

  private advance(next: OpenPicture | undefined): void {
    if (this.current) this.emit(this.current);
    this.current = next;
  }
}
