// The size and loss map of the picture being repaired, and the memory that lasts as long as its repair.

export const MB_SIZE = 16;
/** Motion is estimated for cells of this size: a macroblock's quadrants. */
export const CELL_SIZE = 8;
/** The values of `MacroblockState`. */
export const LOST: u8 = 0;
export const CONCEALED: u8 = 2;

const PAGE_BITS = 16;
const ALIGNMENT: usize = 64;

/** In macroblocks. */
export let mbWidth = 0;
export let mbHeight = 0;
export let holeCount = 0;

let states: usize = 0;
let holeAddresses: usize = 0;
let holeNumbers: usize = 0;
let arenaStart: usize = 0;
let arenaEnd: usize = 0;

/** Memory until the next scene begins. It holds whatever an earlier scene left there. */
export function reserve(bytes: usize): usize {
  const start = (arenaEnd + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  // The slack lets kernels read whole vectors at the end of a buffer.
  arenaEnd = start + bytes + ALIGNMENT;
  const missing = i32(arenaEnd >> PAGE_BITS) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
  return start;
}

/** Forgets the last scene. Nothing may be put on the heap from the first call on: the arena lies above it. */
export function resetScene(width: i32, height: i32): void {
  if (arenaStart === 0) arenaStart = heap.alloc(0);
  arenaEnd = arenaStart;
  mbWidth = width;
  mbHeight = height;
}

/** Numbers the lost macroblocks of a loss map in raster order. */
export function listHoles(lossMap: usize): void {
  const count = mbWidth * mbHeight;
  states = lossMap;
  holeAddresses = reserve(count * 4);
  holeNumbers = reserve(count * 4);
  holeCount = 0;
  for (let address = 0; address < count; address++) {
    const lost = load<u8>(states + address) === LOST;
    store<i32>(holeNumbers + address * 4, lost ? holeCount : -1);
    if (lost) store<i32>(holeAddresses + holeCount++ * 4, address);
  }
}

@inline
export function holeColumn(hole: i32): i32 {
  return load<i32>(holeAddresses + hole * 4) % mbWidth;
}

@inline
export function holeRow(hole: i32): i32 {
  return load<i32>(holeAddresses + hole * 4) / mbWidth;
}

@inline
export function isInside(mbX: i32, mbY: i32): bool {
  return u32(mbX) < u32(mbWidth) && u32(mbY) < u32(mbHeight);
}

/** The number of the hole at a macroblock, or -1 if there is none. */
export function holeAt(mbX: i32, mbY: i32): i32 {
  return isInside(mbX, mbY) ? load<i32>(holeNumbers + (mbY * mbWidth + mbX) * 4) : -1;
}

/** Whether a macroblock had samples when the repair began. */
export function isKnown(mbX: i32, mbY: i32): bool {
  return isInside(mbX, mbY) && load<u8>(states + mbY * mbWidth + mbX) !== LOST;
}
