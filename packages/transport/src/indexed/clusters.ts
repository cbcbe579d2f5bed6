// mediabunny passes from damage in a Matroska file to the next cluster without a word. Following the lengths of the
// elements (RFC 8794; RFC 9559) beside it shows where that happens.
import { NO_BYTES, uint32, type SeekableSource } from '../bytes.js';

const Id = { segment: 0x18538067, cluster: 0x1f43b675, timestamp: 0xe7 } as const;
/** The other elements of a cluster, then padding and checksums, then the other elements of a file and a segment. */
const PASSED_OVER = [
  ...[0xa3, 0xa0, 0xa7, 0xab, 0xaf, 0x5854, 0xec, 0xbf],
  ...[0x1a45dfa3, 0x114d9b74, 0x1549a966, 0x1654ae6b, 0x1c53bb6b, 0x1941a469, 0x1043a770, 0x1254c367],
];
const ID_BYTES = 4;
const MAX_NUMBER_BYTES = 8;
/** An ID, a length and a timestamp. */
const LOOK_BYTES = ID_BYTES + 2 * MAX_NUMBER_BYTES;
const WINDOW_BYTES = 1 << 14;

const numberIn = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);
/** The length of a variable-size integer, from the leading zeros of its first byte. */
const widthOf = (first: number): number => Math.clz32(first) - 23;

function parseHeader(bytes: Uint8Array): { id: number; start: number; length: number } {
  const idEnd = widthOf(bytes[0]);
  const width = widthOf(bytes[idEnd]);
  const digits = Uint8Array.from(bytes.subarray(idEnd, idEnd + width));
  digits[0] &= 0xff >> width;
  return { id: numberIn(bytes.subarray(0, idEnd)), start: idEnd + width, length: numberIn(digits) };
}

/** Walks a Matroska file, no further than it is asked to. */
export class ClusterWalk {
  private at = 0;
  private window = NO_BYTES;
  private windowAt = 0;
  private clusterEnd = Infinity;
  /** The last cluster found, which the reader has not reached yet. */
  private next: { readonly time: number; readonly afterDamage: boolean } | undefined;
  /** Where the elements first broke off, so far. */
  firstBreak: number | undefined;

  constructor(private readonly file: SeekableSource) {}

  /** Moves on to `time`, in the segment's ticks, and says whether damage lay on the way. */
  async crossesDamage(time: number): Promise<boolean> {
    let crossed = false;
    while ((this.next ??= await this.findCluster()) && this.next.time <= time) {
      crossed ||= this.next.afterDamage;
      this.next = undefined;
    }
    return crossed;
  }

  private async findCluster(): Promise<ClusterWalk['next']> {
    let afterDamage = false;
    while (this.at < this.file.size) {
      const bytes = await this.look();
      const { id, start, length } = parseHeader(bytes);
      const end = this.at + start + length;
      const fits = this.at >= this.clusterEnd || end <= this.clusterEnd;
      if (id === Id.segment || id === Id.cluster) {
        // A recorder that cannot seek gives the longest length that it can write, which stands for "unknown".
        this.clusterEnd = id === Id.cluster && length < 2 ** (7 * (start - ID_BYTES)) - 1 ? end : Infinity;
        this.at += start;
      } else if (fits && (id === Id.timestamp || PASSED_OVER.includes(id))) {
        this.at = end;
        if (end > this.file.size) this.firstBreak ??= this.file.size;
        if (id === Id.timestamp) return { time: numberIn(bytes.subarray(start, start + length)), afterDamage };
      } else {
        this.firstBreak ??= bytes.length < ID_BYTES ? this.file.size : this.at;
        afterDamage = true;
        await this.resync();
      }
    }
    return undefined;
  }

  private async resync(): Promise<void> {
    for (this.at++; this.at + ID_BYTES <= this.file.size;) {
      const bytes = await this.look();
      for (let i = 0; i + ID_BYTES <= bytes.length; i++, this.at++) if (uint32(bytes, i) === Id.cluster) return;
      if (bytes.length < ID_BYTES) break;
    }
    this.at = this.file.size;
  }

  /** The bytes from `at` on: at least `LOOK_BYTES`, except at the end. */
  private async look(): Promise<Uint8Array> {
    if (this.at + LOOK_BYTES > this.windowAt + this.window.length) {
      this.window = await this.file.read(this.at, Math.min(this.at + WINDOW_BYTES, this.file.size));
      this.windowAt = this.at;
    }
    return this.window.subarray(this.at - this.windowAt);
  }
}
