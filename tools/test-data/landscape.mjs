// The backdrop of the sample scene. Layers are wider than the picture, since the camera moves along them.
import { clamp, hash, mix, noise, paint, shade } from './canvas.mjs';

const HAZE = [186, 205, 226];

export const sky = () =>
  paint(580, 190, (x, y) => {
    const blue = mix([52, 112, 200], [226, 226, 220], (y / 175) ** 1.3);
    const density = (dy) => noise(x / 110 + 3, (y + dy) / (44 - y / 9), 6);
    const lit = mix([176, 184, 206], [255, 251, 244], 0.7 + (density(0) - density(-5)) * 5);
    return mix(blue, lit, (density(0) - 0.5) * 6);
  });

export const mountains = () =>
  paint(600, 130, (x, y) => {
    const ridge = (u, v) => [1, 2, 4, 8].reduce((sum, k) => sum + Math.abs(noise(u * k, v * k, 2) - 0.5) / k, 0);
    const crest = 6 + 120 * ridge(x / 150 + 7, 0.5);
    if (y < crest) return undefined;
    const relief = (dx) => ridge((x + dx) / 42, y / 60);
    const snowy = (62 - y + 150 * (relief(0) - 0.25)) / 7;
    const surface = mix(mix([104, 104, 122], [74, 100, 96], (y - 60) / 40), [246, 247, 252], snowy);
    const light = clamp(0.55 + (relief(0) - relief(1)) * 26);
    return mix(mix(mix(surface, [48, 66, 112], 0.5), surface, light), HAZE, 0.16 + (y / 130) ** 3 * 0.55);
  });

/** The colour of a fir at (x, y) from its tip, if the point lies in it. */
export function fir(x, y, height, seed) {
  if (y < 0 || y > height) return undefined;
  const tier = ((y - Math.abs(x) * 0.45) / (3 + height / 18) + 9) % 1;
  const needles = noise(x / 2.2 + seed * 9, y / 1.8, 2);
  const reach = y * (0.17 + 0.1 * tier + 0.1 * needles);
  if (y > height * 0.92) return Math.abs(x) < height * 0.025 ? [62, 44, 32] : undefined;
  if (Math.abs(x) > reach) return undefined;
  return mix([12, 36, 30], [92, 136, 62], 0.45 * tier + 0.7 * needles - 0.25 - (0.3 * x) / (reach + 1));
}

export const forest = () =>
  paint(660, 70, (x, y) => {
    const spacing = 5;
    for (let row = 4; row >= 0; row--) {
      for (let tree = Math.floor(x / spacing) - 1; tree <= x / spacing + 1; tree++) {
        const tip = 46 * noise(tree / 22, 2, 2) - 8 + row * 8 + 7 * hash(tree, row);
        const colour = fir(x - (tree + hash(row, tree)) * spacing, y - tip, 20, tree);
        if (colour) return mix(colour, HAZE, 0.34 - row * 0.05);
      }
    }
    return y > 46 * noise(x / spacing / 22, 2, 2) + 10 ? [62, 88, 84] : undefined;
  });

/** Grass, a rape field, a road and flowers, seen in perspective. */
export const meadow = () =>
  paint(820, 112, (x, y) => {
    const distance = 130 / (y + 22);
    const [u, v] = [(x - 330) * distance, distance * 260];
    const blades = noise(x / 1.6, y / (1.5 + y / 22), 2) - 0.5;
    if (Math.abs(y - 48) < 8) {
      const marked = Math.abs(y - 48) < 0.6 && x % 34 < 17;
      return marked ? [232, 230, 214] : shade([116, 114, 116], 0.85 + 0.3 * noise(x / 30, y / 2));
    }
    if (y > 7 && y < 26 + 8 * noise(x / 60, 1) && u + v > 780) {
      return mix([150, 156, 44], [240, 212, 58], 0.65 + 0.3 * Math.sin(u / 7) + blades);
    }
    const [cellX, cellY] = [Math.floor(x / 9), Math.floor(y / 6)];
    const petal = Math.hypot((x % 9) - 2 - 5 * hash(cellX, cellY), (y % 6) - 2 - 2 * hash(cellY, cellX));
    if (y > 60 && petal < y / 70 && hash(cellX + 99, cellY) < noise(x / 70, y / 30) - 0.25) {
      return hash(cellX, cellY + 7) < 0.6 ? [226, 58, 44] : [250, 248, 232];
    }
    const grass = mix([52, 104, 38], [158, 182, 72], noise(u / 110, v / 45, 5) * 1.7 - 0.35);
    return mix(shade(grass, 1 + blades * (0.15 + y / 240)), HAZE, 0.2 - y / 150);
  });
