export const median = (values: readonly number[]): number | undefined =>
  values.toSorted((a, b) => a - b).at(values.length >> 1);
