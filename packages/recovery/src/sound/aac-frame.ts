// raw_data_block of AAC LC (ISO/IEC 14496-3, 4.4.2). Nothing states its length, so all of it is read to find its end.
import { SCALEFACTOR_BOOK, SPECTRUM_BOOKS, type Bands, type Codebook } from './aac-tables.js';

export interface AacFrame {
  /** Where the next begins. */
  readonly end: number;
  /** A character for each channel element: its id_syn_ele and its tag. Every frame of a track has the same. */
  readonly layout: string;
  readonly channels: number;
}

interface Windows {
  readonly isShort: boolean;
  readonly maxSfb: number;
  /** How many windows each group has. */
  readonly groups: readonly number[];
}

const Element = { single: 0, pair: 1, lowFrequency: 3, data: 4, fill: 6, end: 7 } as const;
const Book = { zero: 0, firstOfPairs: 5, escape: 11, reserved: 12, noise: 13 } as const;
const EIGHT_SHORT_SEQUENCE = 2;
const MAX_CHANNELS = 8;
const MAX_ELEMENTS = 32;
const MAX_ESCAPE_PREFIX = 8;
const MAX_TNS_ORDER = { long: 20, short: 7 };
const SCALEFACTOR_ZERO = 60;
const ESCAPE_VALUE = 16;
/** By codebook from 1: how many values each coefficient can take, or 0 if they are signed and need no more bits. */
const MODULI = [0, 0, 3, 3, 0, 0, 8, 8, 13, 13, 17];

/** For each codeword of each spectrum book: how many sign bits follow it, and how many escapes. */
const TAILS = SPECTRUM_BOOKS.map(({ indices }, n) => {
  const modulus = MODULI[n];
  const valuesOf = (index: number): number[] =>
    modulus ? [...index.toString(modulus)].map((digit) => parseInt(digit, modulus)) : [];
  return {
    signs: Uint8Array.from(indices, (index) => valuesOf(index).filter(Boolean).length),
    escapes: Uint8Array.from(indices, (index) => valuesOf(index).filter((value) => value === ESCAPE_VALUE).length),
  };
});

/** Each method that returns a boolean says whether what it read is valid. Most bytes that are tried are not. */
export class AacParser {
  private bytes: Uint8Array = new Uint8Array(0);
  private position = 0;

  constructor(private readonly bands: Bands) {}

  frameAt(bytes: Uint8Array, at: number): AacFrame | undefined {
    this.bytes = bytes;
    this.position = 8 * at;
    let [layout, channels] = ['', 0];
    for (let count = 0, id; (id = this.read(3)) !== Element.end; count++) {
      if (count === MAX_ELEMENTS || this.isOver) return undefined;
      if (id === Element.fill) this.skipFill();
      else if (id === Element.data) this.skipData();
      else {
        const tag = this.read(4);
        const isSingle = id === Element.single || id === Element.lowFrequency;
        if (!(isSingle ? this.channel() : id === Element.pair && this.pair())) return undefined;
        layout += String.fromCharCode((id << 4) | tag);
        channels += isSingle ? 1 : 2;
      }
    }
    const isValid = this.read(-this.position & 7) === 0 && !this.isOver && channels > 0 && channels <= MAX_CHANNELS;
    return isValid ? { end: this.position >> 3, layout, channels } : undefined;
  }

  private get isOver(): boolean {
    return this.position > 8 * this.bytes.length;
  }

  /** The next 25 bits or more, from the top of a word. */
  private peek(): number {
    const { bytes, position } = this;
    const at = position >> 3;
    return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) << (position & 7);
  }

  private read(count: number): number {
    const value = count === 0 ? 0 : this.peek() >>> (32 - count);
    this.position += count;
    return value;
  }

  private skip(count: number): void {
    this.position += count;
  }

  /** The rank of the next codeword. Every book is complete, so any bits begin with one. */
  private codeword({ counts }: Codebook): number {
    const window = this.peek();
    for (let length = 1, first = 0, rank = 0; ; length++) {
      const [offset, count] = [(window >>> (32 - length)) - first, counts[length - 1]];
      if (offset < count) {
        this.position += length;
        return rank + offset;
      }
      first = 2 * (first + count);
      rank += count;
    }
  }

  private skipFill(): void {
    const count = this.read(4);
    this.skip(8 * (count === 15 ? count + this.read(8) - 1 : count));
  }

  private skipData(): void {
    const aligns = this.read(5) & 1;
    let count = this.read(8);
    if (count === 255) count += this.read(8);
    this.skip((aligns ? -this.position & 7 : 0) + 8 * count);
  }

  /** ics_info. */
  private windows(): Windows | undefined {
    if (this.read(1)) return undefined;
    const isShort = this.read(3) >> 1 === EIGHT_SHORT_SEQUENCE;
    const maxSfb = this.read(isShort ? 4 : 6);
    const groups = [1];
    for (let window = 1; isShort && window < 8; window++) {
      if (this.read(1)) groups[groups.length - 1]++;
      else groups.push(1);
    }
    const isPredicted = !isShort && this.read(1);
    return isPredicted || maxSfb >= (isShort ? this.bands.short : this.bands.long).length
      ? undefined
      : { isShort, maxSfb, groups };
  }

  private pair(): boolean {
    if (!this.read(1)) return this.channel() && this.channel();
    const common = this.windows();
    const msMask = this.read(2);
    if (!common || msMask === 3) return false;
    if (msMask === 1) this.skip(common.groups.length * common.maxSfb);
    return this.channel(common) && this.channel(common);
  }

  /** individual_channel_stream. */
  private channel(common?: Windows): boolean {
    const gain = this.read(8);
    const windows = common ?? this.windows();
    const books = windows && this.sections(windows);
    if (!windows || !books || !this.scalefactors(books, gain)) return false;
    if (this.read(1)) {
      if (windows.isShort) return false;
      this.skip(6 + 9 * (this.read(2) + 1)); // pulse_data
    }
    if (this.read(1) && !this.noiseShaping(windows)) return false;
    const hasGainControl = this.read(1);
    return !hasGainControl && this.spectrum(windows, books);
  }

  /** section_data: the codebook of each band of each group. */
  private sections({ isShort, maxSfb, groups }: Windows): number[] | undefined {
    const books: number[] = [];
    const bits = isShort ? 3 : 5;
    for (let end = maxSfb; books.length < groups.length * maxSfb; end += books.length === end ? maxSfb : 0) {
      const book = this.read(4);
      let length = 0;
      for (let part = (1 << bits) - 1; part === (1 << bits) - 1; length += part) part = this.read(bits);
      if (book === Book.reserved || length === 0 || books.length + length > end) return undefined;
      while (length-- > 0) books.push(book);
    }
    return books;
  }

  private scalefactors(books: readonly number[], gain: number): boolean {
    let hasNoise = false;
    for (const book of books) {
      if (book === Book.zero) continue;
      if (book === Book.noise && !hasNoise) {
        hasNoise = true;
        this.skip(9);
        continue;
      }
      const step = SCALEFACTOR_BOOK.indices[this.codeword(SCALEFACTOR_BOOK)] - SCALEFACTOR_ZERO;
      if (book <= Book.escape && (gain += step) >>> 8 !== 0) return false;
    }
    return true;
  }

  /** tns_data. */
  private noiseShaping({ isShort }: Windows): boolean {
    for (let window = 0; window < (isShort ? 8 : 1); window++) {
      const filters = this.read(isShort ? 1 : 2);
      const resolution = filters && 3 + this.read(1);
      for (let filter = 0; filter < filters; filter++) {
        this.skip(isShort ? 4 : 6);
        const order = this.read(isShort ? 3 : 5);
        if (order > (isShort ? MAX_TNS_ORDER.short : MAX_TNS_ORDER.long)) return false;
        if (order > 0) this.skip(order * (resolution - (this.read(2) & 1)));
      }
    }
    return true;
  }

  private spectrum({ isShort, maxSfb, groups }: Windows, books: readonly number[]): boolean {
    const offsets = isShort ? this.bands.short : this.bands.long;
    for (let index = 0; index < books.length && !this.isOver; index++) {
      const [book, band] = [books[index], index % maxSfb];
      if (book === Book.zero || book > Book.escape) continue;
      const { signs, escapes } = TAILS[book - 1];
      const coefficients = groups[Math.floor(index / maxSfb)] * (offsets[band + 1] - offsets[band]);
      for (let words = coefficients / (book < Book.firstOfPairs ? 4 : 2); words > 0; words--) {
        const rank = this.codeword(SPECTRUM_BOOKS[book - 1]);
        this.skip(signs[rank]);
        for (let escape = 0; escape < escapes[rank]; escape++) {
          const prefix = Math.clz32(~this.peek());
          if (prefix > MAX_ESCAPE_PREFIX) return false;
          this.skip(2 * prefix + 5);
        }
      }
    }
    return !this.isOver;
  }
}
