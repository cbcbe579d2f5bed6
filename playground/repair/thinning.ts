/** A picture costs time, so a frame displaces its neighbour only if it weighs more than this many times as much. */
const CLEARLY_HEAVIER = 2;

interface Held {
  readonly index: number;
  readonly weight: number;
}

/**
 * Chooses at most `limit` of any number of frames. It keeps one in each span that has any, and doubles the span when
 * they become too many. So a lone glitch stays, however much damage there is elsewhere.
 */
export class Thinning {
  private span = 1;
  private held = new Map<number, Held>();

  constructor(
    private readonly limit: number,
    private readonly onDrop: (index: number) => void,
  ) {}

  /** Whether to keep the frame. `onDrop` hears of the earlier ones that give way. */
  offer(index: number, weight: number): boolean {
    const frame = { index, weight };
    const drop = (loser: Held): void => void (loser !== frame && this.onDrop(loser.index));
    this.place(frame, drop);
    while (this.held.size > this.limit) {
      const all = [...this.held.values()];
      this.span *= 2;
      this.held = new Map();
      for (const each of all) this.place(each, drop);
    }
    return this.held.get(Math.floor(index / this.span)) === frame;
  }

  private place(frame: Held, drop: (loser: Held) => void): void {
    const slot = Math.floor(frame.index / this.span);
    const rival = this.held.get(slot);
    if (rival && frame.weight <= CLEARLY_HEAVIER * rival.weight) return drop(frame);
    if (rival) drop(rival);
    this.held.set(slot, frame);
  }
}
