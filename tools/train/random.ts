/** Numbers from 0 up to 1 that depend only on the seed: a linear congruential generator. */
export function seededRandom(seed: number) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}
