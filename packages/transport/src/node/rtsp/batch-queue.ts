import { MAX_HELD_BYTES } from '../../limits.js';
import type { MediaBatch } from './playback.js';

/** What a batch or a datagram costs beyond its bytes. */
const OVERHEAD_BYTES = 256;

const costOf = ({ datagrams }: MediaBatch): number =>
  datagrams.reduce((sum, { data }) => sum + data.length + OVERHEAD_BYTES, OVERHEAD_BYTES);

/** Holds the batches of successive sessions for their reader. Beyond 16 MiB they are dropped, as a network would. */
export class BatchQueue<Session> {
  private readonly items: ({ readonly session: Session } | MediaBatch)[] = [];
  private bytes = 0;
  /** A session that has brought nothing yet. Most of those that a failing server begins never do. */
  private announced: Session | undefined;
  private ending: { readonly error?: unknown } | undefined;
  private wake: (() => void) | undefined;

  /** Another session, or an error, is waiting for the reader. */
  get hasMore(): boolean {
    return this.items.length > 0 || this.ending?.error !== undefined;
  }

  begin(session: Session): void {
    this.announced = session;
  }

  push(batch: MediaBatch): void {
    if (this.bytes >= MAX_HELD_BYTES || (this.announced && batch.datagrams.length === 0)) return;
    if (this.announced) this.items.push({ session: this.announced });
    this.announced = undefined;
    this.items.push(batch);
    this.bytes += costOf(batch);
    this.wake?.();
  }

  /** The reader gets `error`, if there is one, after all that came before it. */
  end(error?: unknown): void {
    this.ending = { error };
    this.wake?.();
  }

  /** Each session's batches must be read to their end before the next session is asked for. */
  async *sessions(): AsyncGenerator<[Session, AsyncIterable<MediaBatch>]> {
    for (let item; (item = await this.peek()) && 'session' in item;) {
      this.items.shift();
      yield [item.session, this.batches()];
    }
    if (this.ending?.error) throw this.ending.error;
  }

  private async *batches(): AsyncGenerator<MediaBatch> {
    for (let item; (item = await this.peek()) && !('session' in item);) {
      this.items.shift();
      this.bytes -= costOf(item);
      yield item;
    }
  }

  private async peek(): Promise<(typeof this.items)[number] | undefined> {
    while (this.items.length === 0 && !this.ending) await new Promise<void>((resolve) => (this.wake = resolve));
    return this.items.at(0);
  }
}
