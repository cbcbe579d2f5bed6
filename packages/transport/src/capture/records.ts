import { NO_BYTES, concat, viewOf, type ByteReader } from '@framemend/io';
import type { DemuxContext } from '../input.js';
import type { Datagram, DatagramBatch } from './datagram.js';

/** The longest record of a capture, in bytes. It is tcpdump's largest snapshot, with room for a header. */
export const MAX_RECORD_BYTES = (1 << 18) + 1024;

/** A file that is a row of records, each of which states its length. */
export interface RecordFormat {
  /** How many bytes `lengthAt` looks at. */
  readonly headerBytes: number;
  /** The length of the whole record at `at`, or undefined if none can begin there. */
  lengthAt(view: DataView, at: number): number | undefined;
  /** The record is short if the file ends inside it. */
  datagramsOf(record: Uint8Array): readonly Datagram[];
  /** The datagrams that were still waiting for others when the file ended. */
  end?(): readonly Datagram[];
}

/** Finds records, and finds them again after damage to the file itself. */
class RecordSplitter {
  private rest = NO_BYTES;
  private inStep = true;

  constructor(
    private readonly format: RecordFormat,
    private readonly context: DemuxContext,
  ) {}

  push(chunk: Uint8Array, final: boolean): Datagram[] {
    const { format } = this;
    const bytes = this.rest.length > 0 ? concat([this.rest, chunk]) : chunk;
    const view = viewOf(bytes);
    const datagrams: Datagram[] = [];
    let at = 0;
    while (at + format.headerBytes <= bytes.length) {
      const length = format.lengthAt(view, at);
      const end = at + (length ?? 0);
      const nextInSight = end + format.headerBytes <= bytes.length;
      if (!final && (this.inStep ? end > bytes.length : !nextInSight)) break;
      // Out of step, one plausible header may be chance; two in a row are not.
      const confirmed = this.inStep || (nextInSight ? format.lengthAt(view, end) !== undefined : end === bytes.length);
      if (length === undefined || !confirmed) {
        if (this.inStep) this.context.notice('the capture file itself is damaged; skipping what cannot be read');
        this.inStep = false;
        at++;
        continue;
      }
      for (const datagram of format.datagramsOf(bytes.subarray(at, end))) datagrams.push(datagram);
      this.inStep = true;
      at = end;
    }
    this.rest = bytes.subarray(at);
    return datagrams;
  }
}

/** The datagrams in the rest of a capture file. */
export async function* readRecords(
  reader: ByteReader,
  format: RecordFormat,
  context: DemuxContext,
): AsyncGenerator<DatagramBatch> {
  const splitter = new RecordSplitter(format, context);
  for await (const chunk of reader.rest()) yield { datagrams: splitter.push(chunk, false) };
  yield { datagrams: splitter.push(NO_BYTES, true).concat(format.end?.() ?? []) };
}
