/** Choices that depend only on the seed: a Weyl sequence through a 32-bit mixing function. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x85ebca6b);
  }

  /** From `low` up to `high`. */
  between(low = 0, high = 1): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const once = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
    return low + ((high - low) * ((twice ^ (twice >>> 15)) >>> 0)) / 2 ** 32;
  }

  /** As `between`, with each octave equally likely. */
  scale(low: number, high: number): number {
    return low * (high / low) ** this.between();
  }

  /** From `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  chance(share: number): boolean {
    return this.between() < share;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)];
  }
}
