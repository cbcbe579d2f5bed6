/** A header holds something that no valid stream does. The unit is dropped as damaged. */
export class SyntaxFault extends Error {}

/** Making an error takes longer than reading a header, and a search for parameter sets refutes many thousands. */
const FAULT = new SyntaxFault();

export function check(condition: boolean): asserts condition {
  if (!condition) throw FAULT;
}

/** Runs a parser, giving undefined for a damaged unit. */
export function unlessDamaged<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SyntaxFault) return undefined;
    throw error;
  }
}

const MAX_GOLOMB_ZEROS = 32;

/** Reads the RBSP of a NAL unit (7.2), dropping emulation prevention bytes as it goes. */
export class BitReader {
  /** Bits of the RBSP read so far. */
  position = 0;
  private byte = 0;
  private zeros = 0;

  constructor(
    private readonly data: Uint8Array,
    private next: number,
  ) {}

  bit(): number {
    const offset = this.position++ & 7;
    if (offset === 0) {
      if (this.zeros >= 2 && this.data[this.next] === 3) {
        this.next++;
        this.zeros = 0;
      }
      check(this.next < this.data.length);
      this.byte = this.data[this.next++];
      this.zeros = this.byte === 0 ? this.zeros + 1 : 0;
    }
    return (this.byte >> (7 - offset)) & 1;
  }

  flag(): boolean {
    return this.bit() === 1;
  }

  /** u(n). */
  bits(count: number): number {
    let value = 0;
    while (count-- > 0) value = 2 * value + this.bit();
    return value;
  }

  /** ue(v), at most `limit`. */
  unsigned(limit = Infinity): number {
    let zeros = 0;
    while (this.bit() === 0) check(++zeros <= MAX_GOLOMB_ZEROS);
    const value = (zeros < 31 ? 1 << zeros : 2 ** zeros) - 1 + this.bits(zeros);
    check(value <= limit);
    return value;
  }

  /** se(v), from `-limit` to `limit`. */
  signed(limit = 2 ** 31): number {
    const codeNum = this.unsigned(2 * limit);
    return codeNum % 2 === 1 ? (codeNum + 1) / 2 : 0 - codeNum / 2;
  }

  list<T>(count: number, read: (index: number) => T): T[] {
    return Array.from({ length: count }, (_, index) => read(index));
  }

  /** Whether nothing but rbsp_trailing_bits is left. */
  atTrailingBits(): boolean {
    const offset = this.position & 7;
    const rest = offset === 0 ? this.data[this.next] : (this.byte << offset) & 255;
    return rest === 0x80 && this.data.subarray(offset === 0 ? this.next + 1 : this.next).every((byte) => byte === 0);
  }
}
