// Renders figures that walk and drive in front of a backdrop, all cut from the training clips. Each has a depth, so
// the same scene can be seen from a second camera.
import type { Random } from '../random.js';
import { filtered, frameBytes, frameCount, trainingClips } from './video.js';
import type { Video } from './video.js';

const TEXTURE = { width: 960, height: 544, format: 'yuv444p' } as const;
const FIGURE_TEXTURE_FRAMES = 12;

/** A rounded shape, which shows a part of a texture. */
interface Limb {
  /** From the figure's centre, and its half sizes, all in figure heights. */
  readonly x: number;
  readonly y: number;
  readonly across: number;
  readonly down: number;
  /** In radians, at its widest. */
  readonly swing: number;
  readonly textureX: number;
  readonly textureY: number;
}

interface Figure {
  readonly limbs: readonly Limb[];
  readonly texture: Video;
  /** 2 for ellipses, more for boxes. */
  readonly squareness: number;
  /** Radians of its stride for each frame. */
  readonly pace: number;
  /** Its centre and height in samples, for each frame. */
  readonly path: readonly { x: number; y: number; size: number }[];
}

export interface Stage {
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly backdrop: Video;
  readonly figures: readonly Figure[];
  /** How far the backdrop has slid and grown in each frame. */
  readonly camera: readonly { x: number; y: number; zoom: number }[];
}

/** Where a camera stands: disparity in samples at the top and the bottom of the picture, and how much lower it sits. */
export interface Viewpoint {
  readonly far: number;
  readonly near: number;
  readonly lower: number;
}

export const LEFT_CAMERA: Viewpoint = { far: 0, near: 0, lower: 0 };

function makeLimbs(random: Random, isWalker: boolean): Limb[] {
  const shapes = isWalker
    ? [
        [-0.04, 0.25, 0.06, 0.27, 0.5],
        [0.04, 0.25, 0.06, 0.27, -0.5],
        [0, -0.12, 0.15, 0.25, 0.05],
        [0.1, -0.08, 0.04, 0.2, 0.7],
        [0, -0.43, 0.07, 0.08, 0.1],
      ]
    : [
        [0, 0.1, random.between(0.5, 1.1), 0.35, 0],
        [0, -0.2, 0.4, 0.3, 0],
      ];
  return shapes.map(([x, y, across, down, swing]) => {
    return { x, y, across, down, swing, textureX: random.between(200, 760), textureY: random.between(150, 390) };
  });
}

/** A figure keeps its course, or wanders, and stops at times. It comes round again when it has left the picture. */
function makePath(random: Random, { width, height, frames }: Omit<Stage, 'figures' | 'camera'>, size: number) {
  const wander = random.pick([0, 0.01, 0.04, 0.15]);
  const growth = random.pick([0, 0.5, 1]);
  const topSpeed = Math.min(size * random.scale(0.015, 0.2), 30);
  const wrapped = (value: number, span: number): number =>
    ((value + size + 99 * (span + 2 * size)) % (span + 2 * size)) - size;
  let [x, y, heading, speed] = [random.between(0, width), random.between(0, height), random.between(0, 7), topSpeed];
  let isMoving = true;
  return Array.from({ length: frames }, () => {
    if (wander > 0 && random.chance(isMoving ? 0.01 : 0.04)) isMoving = !isMoving;
    speed += 0.15 * ((isMoving ? topSpeed : 0) - speed);
    heading += random.between(-2, 2) * wander;
    x = wrapped(x + speed * Math.cos(heading), width);
    y = wrapped(y + speed * Math.sin(heading) * 0.6, height);
    return { x, y, size: size * Math.max(1 + growth * (y / height - 0.5), 0.3) };
  });
}

/** With `moving`, the backdrop plays and the camera pans; otherwise both stand still. */
export function buildStage(random: Random, width: number, height: number, frames: number, moving: boolean): Stage {
  const clip = (count: number): Video => filtered(random.pick(trainingClips()), TEXTURE, count, []);
  const backdrop = clip(moving ? frames : 1);
  const textures = [clip(FIGURE_TEXTURE_FRAMES), clip(1), clip(1)];
  const usualSize = random.scale(25, 160);
  const figures = Array.from({ length: Math.round(random.between(300, 800) / usualSize) }, (): Figure => {
    const isWalker = random.chance(0.6);
    return {
      limbs: makeLimbs(random, isWalker),
      texture: random.pick(textures),
      squareness: isWalker ? 2 : 4,
      pace: random.between(0.15, 0.6),
      path: makePath(random, { width, height, frames, backdrop }, usualSize * random.scale(0.6, 1.7)),
    };
  });
  const [sway, turn, approach] = moving
    ? [random.between(0, 130), random.between(0.02, 0.1), random.between(0, 0.012)]
    : [0, 0, 0];
  const camera = Array.from({ length: frames }, (_, frame) => ({
    x: sway * Math.sin(turn * frame),
    y: 0.2 * sway * Math.sin(1.7 * turn * frame),
    zoom: (1 + approach) ** frame,
  }));
  return { width, height, frames, backdrop, figures, camera };
}

/** Mixes `share` of the texture at (u, v) into one sample of a frame. Textures play forth and back. */
function painter(frame: Uint8Array, texture: Video, time: number) {
  const { width, height } = texture;
  const last = frameCount(texture) - 1;
  const data = texture.data.subarray(frameBytes(texture) * (last - Math.abs((time % (2 * last || 1)) - last)));
  return (at: number, u: number, v: number, share: number): void => {
    const [x, y] = [Math.min(Math.max(u, 0), width - 2), Math.min(Math.max(v, 0), height - 2)];
    const [across, down] = [x % 1, y % 1];
    for (let from = (y | 0) * width + (x | 0); at < frame.length; at += frame.length / 3, from += width * height) {
      const above = data[from] + (data[from + 1] - data[from]) * across;
      const below = data[from + width] + (data[from + width + 1] - data[from + width]) * across;
      frame[at] += (above + (below - above) * down - frame[at]) * share + 0.5;
    }
  };
}

function drawFigure(
  frame: Uint8Array,
  stage: Stage,
  figure: Figure,
  time: number,
  shift: (y: number) => number[],
): void {
  const { x, y, size } = figure.path[time];
  const [shiftX, shiftY] = shift(y + size / 2);
  const paint = painter(frame, figure.texture, time);
  for (const limb of figure.limbs) {
    const angle = limb.swing * Math.sin(figure.pace * time);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [centreX, centreY] = [x - shiftX + (limb.x - sin * limb.down) * size, y - shiftY + limb.y * size];
    const reach = Math.hypot(limb.across, limb.down) * size + 1;
    for (let row = Math.max(Math.floor(centreY - reach), 0); row < Math.min(centreY + reach, stage.height); row++) {
      for (
        let column = Math.max(Math.floor(centreX - reach), 0);
        column < Math.min(centreX + reach, stage.width);
        column++
      ) {
        const u = ((column - centreX) * cos + (row - centreY) * sin) / size;
        const v = ((row - centreY) * cos - (column - centreX) * sin) / size;
        const outside =
          Math.abs(u / limb.across) ** figure.squareness + Math.abs(v / limb.down) ** figure.squareness - 1;
        const cover = Math.min(0.5 - (outside * limb.across * size) / figure.squareness, 1);
        const texels = figure.path[0].size;
        if (cover > 0) paint(row * stage.width + column, limb.textureX + u * texels, limb.textureY + v * texels, cover);
      }
    }
  }
}

export function film(stage: Stage, { far, near, lower }: Viewpoint): Video {
  const { width, height, frames } = stage;
  const shape = { width, height, format: 'yuv444p' } as const;
  const data = new Uint8Array(frames * frameBytes(shape));
  const shift = (y: number): number[] => [far + ((near - far) * y) / height, lower];
  stage.camera.forEach((camera, time) => {
    const frame = data.subarray(time * frameBytes(shape), (time + 1) * frameBytes(shape));
    const paint = painter(frame, stage.backdrop, time);
    for (let y = 0; y < height; y++) {
      const [shiftX, shiftY] = shift(y);
      const v = TEXTURE.height / 2 + camera.y + (y + shiftY - height / 2) / camera.zoom;
      for (let x = 0; x < width; x++) {
        paint(y * width + x, TEXTURE.width / 2 + camera.x + (x + shiftX - width / 2) / camera.zoom, v, 1);
      }
    }
    const farFirst = stage.figures.toSorted((a, b) => a.path[time].y - b.path[time].y);
    for (const figure of farFirst) drawFigure(frame, stage, figure, time, shift);
  });
  return { ...shape, data };
}
