// The bit writer. Modes are priced by writing them and going back, so a write never relies on what follows it.

let buffer: usize = 0;
/** Bits written so far. */
export let position: u32 = 0;

export function startBits(at: usize): void {
  buffer = at;
  position = 0;
}

/** Forgets the bits from `start` on, and returns how many they were. */
export function takeBack(start: u32): i32 {
  const count = position - start;
  position = start;
  return count;
}

/** u(n), for a `length` of 1 to 57, with zeros before the value's 32 bits. */
export function writeBits(value: u32, length: u32): void {
  const at = buffer + (position >> 3);
  const used = position & 7;
  const kept = (<u64>(load<u8>(at) & (0xff00 >> used))) << 56;
  store<u64>(at, bswap<u64>(kept | ((<u64>value) << (64 - used - length))));
  position += length;
}

@inline
function unsignedLength(value: u32): i32 {
  return 63 - 2 * clz(value + 1);
}

@inline
function signedCode(value: i32): u32 {
  return value > 0 ? 2 * value - 1 : -2 * value;
}

/** The length of se(v). */
@inline
export function signedLength(value: i32): i32 {
  return unsignedLength(signedCode(value));
}

/** ue(v), below 2 ** 28. */
export function writeUnsigned(value: u32): void {
  writeBits(value + 1, unsignedLength(value));
}

/** se(v). */
export function writeSigned(value: i32): void {
  writeUnsigned(signedCode(value));
}

export function alignWithZeros(): void {
  if (position & 7) writeBits(0, 8 - (position & 7));
}

/** Writes rbsp_trailing_bits, and returns the length in bytes. */
export function finishBits(): i32 {
  writeBits(1, 1);
  alignWithZeros();
  return position >> 3;
}
