import { MAX_HELD_BYTES } from '../../limits.js';
import type { MediaBatch } from './playback.js';

/** What a batch or a datagram costs beyond its bytes. */
const OVERHEAD_BYTES = 256;

const costOf = ({ datagrams }: MediaBatch): number =>
  datagrams.reduce((sum, { data }) => sum + data.length + OVERHEAD_BYTES, OVERHEAD_BYTES);

interface Entry<Session> {
  readonly session: Session;
  readonly batches: MediaBatch[];
  isOver: boolean;
}

/** Holds the batches of successive sessions for their reader. Beyond 16 MiB they are dropped, as a network would. */
export class BatchQueue<Session> {
  private readonly entries: Entry<Session>[] = [];
  private current: Entry<Session> | undefined;
  /** The current session has brought something. Most of those that a failing server begins never do. */
  private isListed = false;
  private bytes = 0;
  private ending: { readonly error?: unknown } | undefined;
  private wake: (() => void) | undefined;

  beginSession(session: Session): void {
    [this.current, this.isListed] = [{ session, batches: [], isOver: false }, false];
  }

  push(batch: MediaBatch): void {
    const { current } = this;
    if (!current || this.bytes >= MAX_HELD_BYTES || (!this.isListed && batch.datagrams.length === 0)) return;
    if (!this.isListed) this.entries.push(current);
    this.isListed = true;
    current.batches.push(batch);
    this.bytes += costOf(batch);
    this.wake?.();
  }

  endSession(): void {
    if (this.current) this.current.isOver = true;
    this.current = undefined;
    this.wake?.();
  }

  /** The reader gets `error`, if there is one, after all that came before it. */
  end(error?: unknown): void {
    this.ending = { error };
    this.endSession();
  }

  async *sessions(): AsyncGenerator<[Session, AsyncIterable<MediaBatch>]> {
    while (this.entries.length > 0 || !this.ending) {
      const entry = this.entries.shift();
      if (entry) yield [entry.session, this.batchesOf(entry)];
      else await this.change();
    }
    if (this.ending.error) throw this.ending.error;
  }

  private async *batchesOf(entry: Entry<Session>): AsyncGenerator<MediaBatch> {
    while (entry.batches.length > 0 || !entry.isOver) {
      if (entry.batches.length === 0) await this.change();
      const batch = entry.batches.shift();
      if (!batch) continue;
      this.bytes -= costOf(batch);
      yield batch;
    }
  }

  private change(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }
}
