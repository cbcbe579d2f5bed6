import type { DatagramBatch } from '../capture/datagram.js';

/** Seconds on a clock that all threads share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e9;

/** Measures how far the reader of a network input is behind its socket. */
export class Lag {
  private arrived: number | undefined;

  /** Passes on batches whose times are by `now`. */
  async *watch(batches: AsyncIterable<DatagramBatch>): AsyncGenerator<DatagramBatch> {
    for await (const batch of batches) {
      this.arrived = batch.time;
      yield batch;
    }
  }

  /** The seconds since the batch that was last taken arrived; 0 before the first. */
  readonly behind = (): number => (this.arrived === undefined ? 0 : now() - this.arrived);
}
