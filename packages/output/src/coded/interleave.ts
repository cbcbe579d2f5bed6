import type { Packet } from '../spool.js';

/** A track on its way into a file. */
export interface Feed<Item extends Packet = Packet> {
  readonly packets: AsyncIterator<Item>;
  write(packet: Item): void | Promise<void>;
  /** Is called after its last packet. */
  close?(): void;
}

/**
 * Writes the packets of all tracks in the order of their times. With `ahead`, each goes as soon as the one before it in
 * its track is due: a muxer that waits to hear from every track then holds no video for a track that is late or pauses.
 */
export async function interleave(feeds: readonly Feed[], ahead: boolean): Promise<void> {
  const open: { readonly feed: Feed; next: Packet; due: number }[] = [];
  try {
    for (const feed of feeds) {
      const { done, value } = await feed.packets.next();
      if (done) feed.close?.();
      else open.push({ feed, next: value, due: ahead ? -Infinity : value.time });
    }
    while (open.length > 0) {
      const first = open.reduce((least, other) => (other.due < least.due ? other : least));
      const { feed, next } = first;
      await feed.write(next);
      const { done, value } = await feed.packets.next();
      if (done) open.splice(open.indexOf(first), 1)[0].feed.close?.();
      else [first.next, first.due] = [value, ahead ? next.time : value.time];
    }
  } finally {
    for (const { packets } of feeds) await packets.return?.();
  }
}
