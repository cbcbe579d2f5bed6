import { modulo } from '@framemend/decoder/internal';

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const mean = (values: readonly number[]): number => sum(values) / (values.length || 1);

/** The value that `share` of the others lie below; 0 if there is none. */
export const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.min(Math.floor(share * values.length), values.length - 1)] ?? 0;

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export function countsOf<Value>(values: readonly Value[]): Map<Value, number> {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** The first of the items that cost least. */
export function cheapest<Item>(items: Iterable<Item>, costOf: (item: Item) => number): Item | undefined {
  let best: { item: Item; cost: number } | undefined;
  for (const item of items) {
    const cost = costOf(item);
    if (!best || cost < best.cost) best = { item, cost };
  }
  return best?.item;
}

/** The most common value, if at least `share` of all are that. */
export function usual<Value>(values: readonly Value[], share = 0): Value | undefined {
  const [value, count = 0] = cheapest(countsOf(values), ([, count]) => -count) ?? [];
  return count >= share * values.length ? value : undefined;
}

/** At most `count` items, evenly spaced. */
export const spread = <Item>(items: readonly Item[], count: number): Item[] =>
  range(0, Math.min(count, items.length) - 1).map((n) => items[Math.floor(n * Math.max(items.length / count, 1))]);

/** Both ends are included. */
export const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, n) => first + n);

/** The remainder that is nearest to zero. */
export const centred = (value: number, modulus: number): number => modulo(value + modulus / 2, modulus) - modulus / 2;
