// A small painter: noise, colours, and sprites that are shaded once and then drawn at any sub-sample position.

/** Sprites have this many texels to a sample, so that they do not shimmer as they move. */
const DENSITY = 2;

export const clamp = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));
export const mix = (from, to, share) => from.map((channel, i) => channel + (to[i] - channel) * clamp(share));
export const shade = (colour, factor) => colour.map((channel) => channel * factor);

/** A repeatable number from 0 to 1 for a pair of integers. */
export function hash(x, y = 0) {
  let bits = Math.imul(x, 374761393) + Math.imul(y, 668265263) + 1442695041;
  bits = Math.imul(bits ^ (bits >>> 13), 1274126177);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function valueNoise(x, y) {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const ease = (t) => t * t * (3 - 2 * t);
  const along = (row) => hash(left, row) + (hash(left + 1, row) - hash(left, row)) * ease(x - left);
  const upper = along(top);
  return upper + (along(top + 1) - upper) * ease(y - top);
}

/** Fractal noise from 0 to 1, whose largest features are 1 across. */
export function noise(x, y, octaves = 4) {
  let sum = 0;
  for (let octave = 0; octave < octaves; octave++) {
    sum += valueNoise(x, y) / 2 ** octave;
    [x, y] = [1.6 * x + 1.2 * y + 17, 1.6 * y - 1.2 * x + 5];
  }
  return sum / (2 - 2 ** (1 - octaves));
}

/** A sprite of `width` by `height` samples. `shader(x, y)` gives [red, green, blue], or nothing where it is clear. */
export function paint(width, height, shader) {
  const [columns, rows] = [Math.ceil(width * DENSITY) + 3, Math.ceil(height * DENSITY) + 3];
  const texels = new Float32Array(columns * rows * 4);
  for (let row = 1; row < rows - 2; row++) {
    for (let column = 1; column < columns - 2; column++) {
      const colour = shader((column - 1) / DENSITY, (row - 1) / DENSITY);
      if (!colour) continue;
      // Spread over four texels, which is one sample: the edges come out anti-aliased.
      for (const offset of [0, 1, columns, columns + 1]) {
        const at = (row * columns + column + offset) * 4;
        for (let channel = 0; channel < 4; channel++) texels[at + channel] += (colour[channel] ?? 1) / 4;
      }
    }
  }
  return { width, height, columns, rows, texels };
}

export const createCanvas = (width, height) => ({ width, height, rgb: new Float32Array(width * height * 3) });

/** Lays the sprite's point (x, y) over one sample of the canvas. */
function blend(canvas, sample, { columns, rows, texels }, x, y) {
  const u = x * DENSITY + 1;
  const v = y * DENSITY + 1;
  if (u < 0 || v < 0 || u >= columns - 1 || v >= rows - 1) return;
  const [across, down] = [u % 1, v % 1];
  const read = (at) => texels[at] + (texels[at + 4] - texels[at]) * across;
  const at = (Math.floor(v) * columns + Math.floor(u)) * 4;
  const texel = (channel) => read(at + channel) * (1 - down) + read(at + channel + columns * 4) * down;
  const alpha = texel(3);
  if (alpha === 0) return;
  for (let channel = 0; channel < 3; channel++) {
    canvas.rgb[sample * 3 + channel] = canvas.rgb[sample * 3 + channel] * (1 - alpha) + texel(channel);
  }
}

/** Draws a sprite with its top at `top`, and each row from `leftAt(y)` on: ground slides faster the nearer it is. */
export function drawRows(canvas, sprite, leftAt, top) {
  for (let y = Math.max(0, Math.floor(top)); y < Math.min(canvas.height, top + sprite.height + 1); y++) {
    const left = leftAt(y);
    for (let x = Math.max(0, Math.floor(left)); x < Math.min(canvas.width, left + sprite.width + 1); x++) {
      blend(canvas, y * canvas.width + x, sprite, x - left, y - top);
    }
  }
}

export const draw = (canvas, sprite, left, top) => drawRows(canvas, sprite, () => left, top);

/** Draws a sprite turned by `angle` radians about its centre. */
export function drawTurned(canvas, sprite, centreX, centreY, angle) {
  const reach = Math.hypot(sprite.width, sprite.height) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let y = Math.max(0, Math.floor(centreY - reach)); y < Math.min(canvas.height, centreY + reach); y++) {
    for (let x = Math.max(0, Math.floor(centreX - reach)); x < Math.min(canvas.width, centreX + reach); x++) {
      const [dx, dy] = [x - centreX, y - centreY];
      const [u, v] = [dx * cos + dy * sin + sprite.width / 2, dy * cos - dx * sin + sprite.height / 2];
      blend(canvas, y * canvas.width + x, sprite, u, v);
    }
  }
}

/** The canvas as limited-range BT.601 yuv420p, each colour first multiplied by `exposure`. */
export function toYuv({ width, height, rgb }, exposure) {
  const size = width * height;
  const yuv = new Float32Array(size * 1.5).fill(128, size);
  for (let i = 0; i < size; i++) {
    const [r, g, b] = [0, 1, 2].map((channel) => clamp((rgb[i * 3 + channel] * exposure) / 255));
    const chroma = size + (Math.floor(i / width) >> 1) * (width / 2) + ((i % width) >> 1);
    yuv[i] = 16 + 65.481 * r + 128.553 * g + 24.966 * b;
    yuv[chroma] += (112 * b - 37.797 * r - 74.203 * g) / 4;
    yuv[chroma + size / 4] += (112 * r - 93.786 * g - 18.214 * b) / 4;
  }
  return Uint8Array.from(yuv, Math.round);
}
