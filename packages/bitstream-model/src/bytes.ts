/** "Float32Array", "Array", "Undefined"… Unlike `instanceof`, it knows the arrays of another frame or test runner. */
const kindOf = (value: unknown): string =>
  (ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag]) ||
  Object.prototype.toString.call(value).slice('[object '.length, -1);

/** `value` as a `Uint8Array` over the same bytes. Throws a `TypeError` that calls it `name` if it holds anything else. */
export function checkedBytes(value: unknown, name: string): Uint8Array {
  if (value instanceof Uint8Array) return value;
  const kind = kindOf(value);
  if (kind === 'Uint8Array') return value as Uint8Array;
  if (kind === 'Uint8ClampedArray') {
    const { buffer, byteOffset, length } = value as Uint8ClampedArray;
    return new Uint8Array(buffer, byteOffset, length);
  }
  throw new TypeError(`${name} must be a Uint8Array, not ${value === undefined || value === null ? value : kind}`);
}
