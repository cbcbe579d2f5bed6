// What src/core.ts calls.
import { writeUnsigned } from './bits';
import { decideMacroblock } from './decision';
import * as mb from './macroblock';
import { mbWidth, referenceCount } from './picture';
import { writeMacroblock } from './syntax';

export { finishBits, startBits, writeBits, writeSigned, writeUnsigned } from './bits';
export { filterPicture } from './loop-filter';
export { setManner, setSize, startPicture } from './picture';
export { setQuality } from './quantiser';

let slices = 0;

export function recordBytes(): usize {
  return mb.RECORD_BYTES;
}

/** The first address after the module's own data. */
export function firstFree(): usize {
  return __heap_base;
}

/** Codes and writes slice_data (7.3.4) for the `count` macroblocks whose 32-bit addresses are listed at `addresses`. */
export function writeSliceData(addresses: usize, count: i32): void {
  slices++;
  let skipped = 0;
  for (let index = 0; index < count; index++) {
    const address = load<i32>(addresses + 4 * index);
    mb.moveTo(address % mbWidth, address / mbWidth);
    mb.joinSlice(slices);
    decideMacroblock();
    if (mb.field(mb.TYPE) === mb.P_SKIP) {
      skipped++;
      continue;
    }
    if (referenceCount > 0) writeUnsigned(skipped);
    skipped = 0;
    writeMacroblock();
  }
  if (skipped > 0) writeUnsigned(skipped);
}
