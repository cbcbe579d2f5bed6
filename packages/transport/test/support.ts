export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const unitsOf = async <T>(batches: AsyncIterable<readonly T[]>) => (await collect(batches)).flat();

export const bytes = (hex: string) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

export const hex = (data: Uint8Array) => Buffer.from(data).toString('hex');

export const join = (...parts: ArrayLike<number>[]) =>
  Uint8Array.from(Buffer.concat(parts.map((p) => Uint8Array.from(p))));

export function* inChunks(data: Uint8Array, size: number) {
  for (let at = 0; at < data.length; at += size) yield data.subarray(at, at + size);
}
