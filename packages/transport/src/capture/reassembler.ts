import { concat } from '../bytes.js';

/** How many datagrams may be incomplete at once, and how many fragments each may have. */
const MAX_DATAGRAMS = 64;
const MAX_FRAGMENTS = 128;

/** Joins the fragments of IP packets. A packet that lacks one is lost, as it would be to a receiver. */
export class Reassembler {
  private readonly partial = new Map<string, Map<number, { bytes: Uint8Array; more: boolean }>>();

  /** The whole payload, if this fragment completes it. */
  add(key: string, offset: number, bytes: Uint8Array, more: boolean): Uint8Array | undefined {
    const fragments = this.partial.get(key) ?? new Map<number, { bytes: Uint8Array; more: boolean }>();
    this.partial.set(key, fragments);
    if (this.partial.size > MAX_DATAGRAMS) this.partial.delete(this.partial.keys().next().value!);
    if (bytes.length > 0 && fragments.size < MAX_FRAGMENTS) fragments.set(offset, { bytes: bytes.slice(), more });
    const parts: Uint8Array[] = [];
    for (let at = 0, next = fragments.get(0); next; next = fragments.get(at)) {
      parts.push(next.bytes);
      at += next.bytes.length;
      if (next.more) continue;
      this.partial.delete(key);
      return concat(parts);
    }
    return undefined;
  }
}
