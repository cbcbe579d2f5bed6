// Renders a screen recording: windows of text that are typed in, scrolled, dragged and raised, a pointer, and a camera inset.
import type { Random } from '../random.js';
import { filtered, frameBytes, frameCount, trainingClips } from './video.js';
import type { Video } from './video.js';

const GLYPH = { width: 8, height: 16, count: 40 };
const TITLE_HEIGHT = 20;
const LINES = 200;
const POINTER_SIZE = 14;
const ACTIONS = ['rest', 'rest', 'type', 'type', 'point', 'point', 'scroll', 'page', 'drag', 'raise'] as const;

/** Y, U and V. */
type Colour = readonly number[];

interface Pane {
  x: number;
  y: number;
  readonly width: number;
  readonly height: number;
  readonly paper: Colour;
  readonly ink: Colour;
  readonly title: Colour;
  /** Glyphs; 0 is a space. */
  readonly lines: number[][];
  scrolled: number;
}

/** Each glyph is a few random strokes, as a bit per sample of each row. */
function makeFont(random: Random): number[][] {
  return Array.from({ length: GLYPH.count }, (_, glyph) => {
    const rows = Array<number>(GLYPH.height).fill(0);
    for (let stroke = 0; stroke < (glyph ? 4 : 0); stroke++) {
      if (stroke & 1) rows[random.pick([5, 8, 12])] |= random.pick([0x3e, 0x1c, 0x1e]);
      else for (let y = random.pick([2, 5, 8]), bit = random.pick([2, 8, 32]); y < 13; y++) rows[y] |= bit;
    }
    return rows;
  });
}

const randomGlyph = (random: Random): number => (random.chance(0.18) ? 0 : random.integer(1, GLYPH.count - 1));

function makePane(random: Random, { width, height }: Video): Pane {
  const colour = (luma: number, tint: number): Colour => [luma, ...[0, 0].map(() => 128 + random.between(-tint, tint))];
  const isDark = random.chance(0.4);
  const filled = random.between(0.1, 1);
  const line = (): number[] =>
    Array.from({ length: random.chance(filled) ? random.integer(5, 70) : 0 }, () => randomGlyph(random));
  return {
    x: random.integer(-20, width / 2),
    y: random.integer(0, height / 3),
    width: random.integer(width / 3, width * 0.9),
    height: random.integer(height / 3, height * 0.9),
    paper: colour(isDark ? random.between(16, 60) : random.between(200, 235), 6),
    ink: colour(isDark ? 215 : 30, 25),
    title: colour(random.between(50, 190), 25),
    lines: Array.from({ length: LINES }, line),
    scrolled: 0,
  };
}

function fill(
  frame: Video,
  area: Pick<Pane, 'x' | 'y' | 'width' | 'height'>,
  shade: (x: number, y: number, plane: number) => number,
): void {
  const [left, top] = [Math.round(area.x), Math.round(area.y)];
  for (let plane = 0; plane < 3; plane++) {
    for (let y = Math.max(top, 0); y < Math.min(top + area.height, frame.height); y++) {
      for (let x = Math.max(left, 0); x < Math.min(left + area.width, frame.width); x++) {
        const value = shade(x - left, y - top, plane);
        if (value >= 0) frame.data[(plane * frame.height + y) * frame.width + x] = value;
      }
    }
  }
}

function drawPane(frame: Video, pane: Pane, font: readonly number[][]): void {
  fill(frame, pane, (x, y, plane) => {
    if (y < TITLE_HEIGHT || x === 0 || x === pane.width - 1) return pane.title[plane];
    const row = y - TITLE_HEIGHT + pane.scrolled;
    const glyph = pane.lines[Math.floor(row / GLYPH.height) % LINES][Math.floor(x / GLYPH.width) - 1] ?? 0;
    return ((font[glyph][row % GLYPH.height] >> (x % GLYPH.width)) & 1 ? pane.ink : pane.paper)[plane];
  });
}

export function recordScreen(random: Random, width: number, height: number, frames: number): Video {
  const shape = { width, height, format: 'yuv444p' } as const;
  const wallpaper = filtered(random.pick(trainingClips()), shape, 1, random.chance(0.5) ? ['scale=2:2'] : []);
  const inset = filtered(random.pick(trainingClips()), { ...shape, width: 176, height: 132 }, frames, []);
  const insetAt = { ...inset, x: random.pick([8, width - 184]), y: random.pick([8, height - 140, height]) };
  const font = makeFont(random);
  const panes = Array.from({ length: random.integer(2, 4) }, () => makePane(random, wallpaper));
  const pointer = { x: width / 2, y: height / 2, width: POINTER_SIZE, height: POINTER_SIZE };
  const data = new Uint8Array(frames * frameBytes(shape));
  let [action, remaining, stepX, stepY] = [random.pick(ACTIONS), 0, 0, 0];
  for (let time = 0; time < frames; time++, remaining--) {
    if (remaining === 0) {
      [action, remaining] = [random.pick(ACTIONS), random.integer(4, 20)];
      [stepX, stepY] = [
        (random.between(0, width) - pointer.x) / remaining,
        (random.between(0, height) - pointer.y) / remaining,
      ];
      if (action === 'raise') panes.push(panes.shift()!);
      if (action === 'page') panes.at(-1)!.scrolled += GLYPH.height * random.integer(1, 12);
    }
    const front = panes.at(-1)!;
    if (action === 'type' && random.chance(0.3))
      front.lines[(Math.floor(front.scrolled / GLYPH.height) + 4) % LINES].push(randomGlyph(random));
    if (action === 'scroll') front.scrolled += remaining;
    if (action === 'drag') [front.x, front.y] = [front.x + stepX / 2, front.y + stepY / 2];
    if (action === 'point' || action === 'drag') [pointer.x, pointer.y] = [pointer.x + stepX, pointer.y + stepY];

    const frame = { ...shape, data: data.subarray(time * frameBytes(shape), (time + 1) * frameBytes(shape)) };
    frame.data.set(wallpaper.data);
    for (const pane of panes) drawPane(frame, pane, font);
    const insetStart = (time % frameCount(inset)) * frameBytes(inset);
    fill(frame, insetAt, (x, y, plane) => inset.data[insetStart + (plane * inset.height + y) * inset.width + x]);
    fill(frame, pointer, (x, y, plane) => (x > y ? -1 : plane ? 128 : x === 0 || x === y ? 235 : 16));
  }
  return { ...shape, data };
}
