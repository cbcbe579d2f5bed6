// The standard's formulas, a sample at a time. A picture is a function of (x, y).
export const clip3 = (low, high, value) => Math.min(Math.max(value, low), high);
export const clip1 = (value) => clip3(0, 255, value);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const sum = (count, term) => range(count).reduce((total, i) => total + term(i), 0);

/** 8.4.2.2.1, at quarter-sample position (qx, qy). */
export function lumaSample(at, qx, qy) {
  const taps = (value) => sum(6, (i) => [1, -5, 20, 20, -5, 1][i] * value(i - 2));
  const half = (hx, hy) => {
    const [x, y] = [hx >> 1, hy >> 1];
    if (hx & hy & 1) return clip1((taps((j) => taps((i) => at(x + i, y + j))) + 512) >> 10);
    if (hx & 1) return clip1((taps((i) => at(x + i, y)) + 16) >> 5);
    return hy & 1 ? clip1((taps((j) => at(x, y + j)) + 16) >> 5) : at(x, y);
  };
  const [left, top, right, bottom] = [qx >> 1, qy >> 1, (qx + 1) >> 1, (qy + 1) >> 1];
  // The diagonal positions take the two corners that are neither a full sample nor the centre.
  const rising = qx & qy & 1 && (left + top) % 2 === 0;
  return (rising ? half(right, top) + half(left, bottom) + 1 : half(left, top) + half(right, bottom) + 1) >> 1;
}

/** 8.4.2.2.2, at eighth-sample position (ex, ey). */
export function chromaSample(at, ex, ey) {
  const [x, y, fx, fy] = [ex >> 3, ey >> 3, ex & 7, ey & 7];
  const row = (line) => (8 - fx) * at(x, line) + fx * at(x + 1, line);
  return ((8 - fy) * row(y) + fy * row(y + 1) + 32) >> 6;
}

function inverse4([d0, d1, d2, d3]) {
  const [e0, e1, e2, e3] = [d0 + d2, d0 - d2, (d1 >> 1) - d3, d1 + (d3 >> 1)];
  return [e0 + e3, e1 + e2, e1 - e2, e0 - e3];
}

function inverse8([d0, d1, d2, d3, d4, d5, d6, d7]) {
  const [f0, f2, f4, f6] = inverse4([d0, d2, d4, d6]);
  const [e1, e3] = [-d3 + d5 - d7 - (d7 >> 1), d1 + d7 - d3 - (d3 >> 1)];
  const [e5, e7] = [-d1 + d7 + d5 + (d5 >> 1), d3 + d5 + d1 + (d1 >> 1)];
  const [f1, f3, f5, f7] = [e1 + (e7 >> 2), e3 + (e5 >> 2), (e3 >> 2) - e5, e7 - (e1 >> 2)];
  return [f0 + f7, f2 + f5, f4 + f3, f6 + f1, f6 - f1, f4 - f3, f2 - f5, f0 - f7];
}

/** 8.5.12.2 and 8.5.13: the residual as a function of (x, y). */
export function residual(size, coefficient) {
  const inverse = size === 4 ? inverse4 : inverse8;
  const rows = range(size).map((y) => inverse(range(size).map((x) => coefficient(x, y))));
  const columns = range(size).map((x) => inverse(rows.map((row) => row[x])));
  return (x, y) => (columns[x][y] + 32) >> 6;
}

/** 8.3.2.2.1, with all of the left and top there. */
function smoothed(p, hasCorner) {
  return (x, y) => {
    const before = x + y === -1 && !hasCorner ? p(x, y) : y < 0 ? p(x - 1, -1) : p(-1, y - 1);
    if (x < 0 && y < 0) return (p(0, -1) + 2 * p(-1, -1) + p(-1, 0) + 2) >> 2;
    return (before + 2 * p(x, y) + (y < 0 ? p(Math.min(x + 1, 15), -1) : p(-1, Math.min(y + 1, 7))) + 2) >> 2;
  };
}

/** 8.3.1.2 and 8.3.2.2. */
export function intraBlock(around, n, mode, { hasTopRight, hasCorner }) {
  const raw = (x, y) => around(hasTopRight ? x : Math.min(x, n - 1), y);
  const p = n === 8 ? smoothed(raw, hasCorner) : raw;
  // Position i runs up the left edge for negative i, through the corner, and along the top.
  const edge = (i) => (i < 0 ? p(-1, Math.min(-i - 1, n - 1)) : p(Math.min(i - 1, 2 * n - 1), -1));
  const two = (i) => (edge(i) + edge(i + 1) + 1) >> 1;
  const three = (i) => (edge(i - 1) + 2 * edge(i) + edge(i + 1) + 2) >> 2;
  return [
    (x) => p(x, -1),
    (_, y) => p(-1, y),
    () => Math.floor((sum(n, (i) => p(i, -1) + p(-1, i)) + n) / (2 * n)),
    (x, y) => three(x + y + 2),
    (x, y) => three(x - y),
    (x, y) => (2 * x - y < -1 ? three(2 * x - y + 1) : (y % 2 ? three : two)(x - (y >> 1))),
    (x, y) => (2 * y - x < -1 ? three(x - 2 * y - 1) : x % 2 ? three((x >> 1) - y) : two((x >> 1) - y - 1)),
    (x, y) => (y % 2 ? three(x + (y >> 1) + 2) : two(x + (y >> 1) + 1)),
    (x, y) => (x % 2 ? three : two)(-(y + (x >> 1)) - 2),
  ][mode];
}

/** 8.3.3.4 and 8.3.4.4. */
export function intraPlane(p, n) {
  const middle = n / 2 - 1;
  const slope = (at) =>
    ((n === 16 ? 5 : 34) * sum(n / 2, (i) => (i + 1) * (at(middle + 1 + i) - at(middle - 1 - i))) + 32) >> 6;
  const [b, c] = [slope((x) => p(x, -1)), slope((y) => p(-1, y))];
  return (x, y) => clip1((16 * (p(-1, n - 1) + p(n - 1, -1)) + b * (x - middle) + c * (y - middle) + 16) >> 5);
}

/** 8.7.2.3 and 8.7.2.4 for one line: p3 to q3 in, the same out. */
export function filterLine(line, bS, { alpha, beta, tc0 }, chroma) {
  const [p, q] = [line.slice(0, 4).reverse(), line.slice(4)];
  const near = (a, b, limit) => Math.abs(a - b) < limit;
  if (!bS || !near(p[0], q[0], alpha) || !near(p[1], p[0], beta) || !near(q[1], q[0], beta)) return line;
  const flat = (side) => !chroma && near(side[2], side[0], beta);
  const tc = tc0[bS - 1] + (chroma ? 1 : flat(p) + flat(q));
  const delta = clip3(-tc, tc, (4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> 3);
  const side = ([s0, s1, s2, s3], [t0, t1], sign) => {
    if (bS < 4) {
      const step = clip3(-tc0[bS - 1], tc0[bS - 1], (s2 + ((s0 + t0 + 1) >> 1) - 2 * s1) >> 1);
      return [clip1(s0 + sign * delta), flat([s0, s1, s2]) ? s1 + step : s1, s2, s3];
    }
    if (!flat([s0, s1, s2]) || !near(s0, t0, (alpha >> 2) + 2)) return [(2 * s1 + s0 + t1 + 2) >> 2, s1, s2, s3];
    return [
      (s2 + 2 * (s1 + s0 + t0) + t1 + 4) >> 3,
      (s2 + s1 + s0 + t0 + 2) >> 2,
      (2 * s3 + 3 * s2 + s1 + s0 + t0 + 4) >> 3,
      s3,
    ];
  };
  return [...side(p, q, 1).reverse(), ...side(q, p, -1)];
}
