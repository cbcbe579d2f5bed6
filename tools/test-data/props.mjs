// What stands and moves in the sample scene: hard edges at all angles, and motion of its own.
import { fir, } from './landscape.mjs';
import { hash, mix, noise, paint, shade } from './canvas.mjs';

const GLASS = [44, 62, 84];
const WHITE = [244, 240, 230];

export const tree = (height) => paint(height * 0.7, height, (x, y) => fir(x - height * 0.35, y, height, height));

export const balloon = (radius, colours) =>
  paint(2 * radius, 2.9 * radius, (left, top) => {
    const [x, y] = [left / radius - 1, top / radius - 1];
    if (y > 1.66) return Math.abs(x) < 0.13 ? shade([140, 96, 54], 0.9 - 2 * x) : undefined;
    if (y > 1.42) return Math.abs(Math.abs(x) - 0.15) < 0.02 ? [60, 50, 44] : undefined;
    const half = y < 0.55 ? Math.sqrt(1 - y * y) : 0.835 - (y - 0.55) * 0.74;
    if (!(Math.abs(x) < half)) return undefined;
    const gore = (Math.asin(x / half) / Math.PI + 0.5) * 10;
    const band = Math.abs(y - 0.1 - 0.22 * Math.abs((gore % 1) - 0.5)) < 0.13;
    const light = 1.12 - 0.27 * Math.hypot(x / half + 0.45, y * 0.6 + 0.3) ** 1.6;
    const cloth = band ? WHITE : colours[Math.floor(gore) % colours.length];
    return shade(cloth, light * (0.88 + 0.12 * Math.sin((gore % 1) * Math.PI)));
  });

function windowAt(x, y, width, height) {
  if (x < 0 || y < 0 || x > width || y > height) return undefined;
  const bar = (at, size) => Math.min(at, size - at, Math.abs(at - size / 2) + 0.4) < 0.9;
  return bar(x, width) || bar(y, height) ? WHITE : GLASS;
}

export const house = (wall) =>
  paint(84, 50, (x, y) => {
    const gable = Math.abs(x - 20) * 1.1;
    if (y < gable && x < 20) return undefined;
    if (y < gable && y < 24) {
      const tile = 0.75 + 0.2 * ((y / 3) % 1) + 0.2 * hash(Math.floor(x / 3), Math.floor(y / 3));
      return gable - y < 46 ? shade([122, 84, 74], tile) : undefined;
    }
    if (y - gable < 2.2 && x < 42) return WHITE;
    if (x < 2 || x > 80) return undefined;
    const planks = shade(wall, (x % 4 < 0.8 ? 0.78 : 0.92) + 0.16 * noise(x / 2, y / 14));
    const surface = windowAt((x - 7) % 19, y - 30, 9, 11) ?? windowAt(x - 16.5, y - 13, 7, 8) ?? planks;
    return shade(surface, x > 39 ? (y < 28 ? 0.5 : 0.72) : 1);
  });

export const millTower = () =>
  paint(48, 92, (left, y) => {
    const x = left - 24;
    const half = y < 16 ? 14 * Math.sqrt(1 - (1 - y / 16) ** 2) : 10.5 + y * 0.13;
    if (Math.abs(x) >= half) return undefined;
    const light = 1.02 - 0.3 * (x / half + 0.5) ** 2;
    if (y < 16) return shade([112, 70, 56], light);
    if (Math.hypot(x, Math.min(0, y - 79)) < 4.5) return [74, 50, 36];
    const stone = hash(Math.floor(x / 5 + Math.floor(y / 3) / 2), Math.floor(y / 3));
    return windowAt(x + 3, y - 46, 6, 9) ?? shade(mix([206, 194, 172], WHITE, stone), light);
  });

export const millSails = () =>
  paint(116, 116, (left, top) => {
    let [x, y] = [left - 58, top - 58];
    while (x < Math.abs(y)) [x, y] = [y, -x];
    if (x > 56) return undefined;
    if (Math.abs(y) < 1.3 || Math.hypot(x, y) < 3.5) return [70, 48, 36];
    if (x < 13 || y < 0 || y > 12) return undefined;
    return (x - 13) % 7 < 1 || y > 11 ? [120, 88, 62] : shade(WHITE, 1 - y / 90);
  });

export const van = () =>
  paint(70, 36, (x, y) => {
    const fromAxle = Math.hypot(Math.abs(x - 35) - 20, y - 29);
    if (fromAxle < 6.4) return fromAxle < 3 ? [214, 214, 218] : [26, 26, 30];
    if (y > 30 || Math.hypot(Math.max(0, Math.abs(x - 35) - 27), Math.max(0, 9 - y)) > 8) return undefined;
    if (y > 27) return [196, 198, 204];
    if (y > 5 && y < 13 && x < 63 && (x + 11) % 14 > 2.5) return mix([150, 186, 214], GLASS, (y - 4) / 7);
    return shade(y < 15.5 ? WHITE : [20, 150, 164], 1.06 - y / 110);
  });

export const fence = () =>
  paint(900, 44, (x, y) => {
    const wood = (u, v, light) => shade([168, 132, 94], light * (0.65 + 0.6 * noise(u / 16, v / 1.2, 3)));
    const across = x % 74;
    if (across < 8 && y > Math.abs(across - 4)) return wood(y, x, 1.15 - across / 16);
    const rail = (y - 9 - 3 * noise(x / 74, 3, 1)) % 17;
    return rail > 0 && rail < 5 && y < 40 ? wood(x, y, 1.1 - rail / 12) : undefined;
  });
