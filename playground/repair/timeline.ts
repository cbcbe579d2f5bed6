import { sharpContext } from '../dom.js';
import { Level, type Moment } from './messages.js';
import type { KeptMoment, Run } from './run.js';
import { describeMoment } from './words.js';

/** In CSS pixels: the least width of a damaged frame's bar, and how near to one the pointer has to be. */
const [THINNEST_BAR, SNAP_DISTANCE] = [2, 6];
/** As shares of the height. A frame that lost something rises from `lost` to the top with its loss. */
const BAR_HEIGHTS = { intact: 0.12, inherited: 0.3, lost: 0.45 };

/** The first of the items with the least cost. */
const least = <Item>(items: readonly Item[], cost: (item: Item) => number): Item | undefined =>
  items.reduce<Item | undefined>((best, item) => (best && cost(best) <= cost(item) ? best : item), undefined);

const worstOf = (moments: readonly KeptMoment[]): KeptMoment | undefined =>
  least(moments, ({ lostShare }) => -lostShare);

function barOf(level: number): { kind: keyof typeof BAR_HEIGHTS; height: number } {
  const kind = level === Level.intact ? 'intact' : level === Level.inherited ? 'inherited' : 'lost';
  const lostShare = Math.max(level - Level.lost, 0) / (Level.wholly - Level.lost);
  return { kind, height: BAR_HEIGHTS[kind] + lostShare * (1 - BAR_HEIGHTS.lost) };
}

/** Draws the damage of every frame, and lets the pointer and the keyboard choose among the kept moments. */
export class Timeline {
  private run: Run | undefined;
  /** The index of a frame. */
  private picked: number | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly onPick: () => void,
  ) {
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pick(this.momentAt(event.offsetX));
    };
    canvas.onpointermove = ({ pointerId, offsetX }) => {
      if (canvas.hasPointerCapture(pointerId)) this.pick(this.momentAt(offsetX));
    };
    canvas.onkeydown = (event) => {
      const target = this.keys[event.key];
      if (!target || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.pick(target());
    };
  }

  /** The moment that was picked, or the nearest if it has since been dropped. Until one is picked, the worst. */
  get current(): KeptMoment | undefined {
    const { picked, moments } = this;
    return picked === undefined ? worstOf(moments) : least(moments, ({ index }) => Math.abs(index - picked));
  }

  setRun(run: Run | undefined): void {
    [this.run, this.picked] = [run, undefined];
  }

  pick(moment: KeptMoment | undefined): void {
    if (!moment) return;
    this.picked = moment.index;
    this.onPick();
  }

  /** The worst moment of the next damaged stretch in that direction. */
  nextDamage(direction: 1 | -1): KeptMoment | undefined {
    const here = this.current?.stretch;
    const next = this.beyond(direction).find(({ stretch }) => stretch > 0 && stretch !== here);
    return next && worstOf(this.moments.filter(({ stretch }) => stretch === next.stretch));
  }

  draw(): void {
    const { canvas, current, frameWidth } = this;
    const levels = this.run?.levels ?? [];
    const context = sharpContext(canvas);
    const style = getComputedStyle(canvas);
    const { clientWidth: width, clientHeight: height } = canvas;
    // Where many frames share a pixel, it shows the worst.
    const perBar = Math.max(Math.floor(1 / frameWidth), 1);
    const bars: { x: number; level: number }[] = [];
    for (let first = 0; first < levels.length; first += perBar)
      bars.push({ x: first * frameWidth, level: Math.max(...levels.slice(first, first + perBar)) });
    const barWidth = Math.max(Math.ceil(perBar * frameWidth), THINNEST_BAR);
    for (const { x, level } of bars.sort((a, b) => a.level - b.level)) {
      const bar = barOf(level);
      context.fillStyle = style.getPropertyValue(`--${bar.kind}`);
      context.fillRect(Math.min(Math.floor(x), width - barWidth), height * (1 - bar.height), barWidth, height);
    }
    if (!current) return;
    this.drawCursor(context, (current.index + 0.5) * frameWidth, style.color);
    canvas.setAttribute('aria-valuemax', String(levels.length - 1));
    canvas.setAttribute('aria-valuenow', String(current.index));
    canvas.setAttribute('aria-valuetext', describeMoment(current));
  }

  private readonly keys: Readonly<Record<string, (() => KeptMoment | undefined) | undefined>> = {
    ArrowLeft: () => this.beyond(-1)[0],
    ArrowDown: () => this.beyond(-1)[0],
    ArrowRight: () => this.beyond(1)[0],
    ArrowUp: () => this.beyond(1)[0],
    PageUp: () => this.nextDamage(-1),
    PageDown: () => this.nextDamage(1),
    Home: () => this.moments[0],
    End: () => this.moments.at(-1),
  };

  private get moments(): readonly KeptMoment[] {
    return this.run?.moments ?? [];
  }

  /** In CSS pixels. While the repair runs, its frames fill the share of the width that has been read. */
  private get frameWidth(): number {
    return this.run?.levels.length ? (this.canvas.clientWidth * this.run.readShare) / this.run.levels.length : 1;
  }

  /** The moments past the current one, the nearest first. */
  private beyond(direction: 1 | -1): KeptMoment[] {
    const from = this.current?.index ?? 0;
    const moments = this.moments.filter(({ index }) => direction * (index - from) > 0);
    return direction > 0 ? moments : moments.reverse();
  }

  /** A glitch in a long recording is thinner than a finger, so damage draws the pointer to it. */
  private momentAt(x: number): KeptMoment | undefined {
    const { frameWidth, moments } = this;
    const distance = ({ index }: Moment): number => Math.abs((index + 0.5) * frameWidth - x);
    const near = moments.filter((moment) => moment.stretch > 0 && distance(moment) <= SNAP_DISTANCE);
    return least(near.length > 0 && frameWidth < SNAP_DISTANCE ? near : moments, distance);
  }

  /** A thin line under a wedge, which leaves the bar beneath it to be seen. */
  private drawCursor(context: CanvasRenderingContext2D, x: number, colour: string): void {
    context.fillStyle = colour;
    context.fillRect(Math.floor(x), 0, 1, this.canvas.clientHeight);
    context.fill(new Path2D(`M${Math.floor(x) + 0.5} 8 l-6 -8 h12 z`));
  }
}
