// slice_data (7.3.4), and what remains of a slice that turns out to be damaged. In an MBAFF frame an address here is
// that of a macroblock pair.
import {
  FRAME,
  I_SLICE,
  JOB_COEFFICIENTS_END,
  RECORD_BYTES,
  SLICE_CABAC_INIT,
  SLICE_CONSTRAINED_INTRA,
  SLICE_DATA,
  SLICE_DATA_BYTES,
  SLICE_END_MB,
  SLICE_FIRST_MB,
  SLICE_GROUP_MAP,
  SLICE_HEADER_BITS,
  SLICE_INTEGRITY,
  SLICE_QP,
  SLICE_REDUNDANT,
  SLICE_SCALING_LISTS,
  SLICE_TRANSFORM_8X8,
  SLICE_TYPE,
  TRUNCATED,
} from '../layout';
import { FIELD, SLICE, recordAt, sliceOf } from '../record';
import { enginePosition, initContexts, startEngine } from './cabac';
import { packQps, readMacroblock, skipMacroblock } from './macroblock';
import { findNeighbours } from './neighbours';
import { readPair } from './pair';
import { Bits, alignToByte, loadRbsp } from './rbsp';
import { useScalingLists } from './scaling';
import { readEndOfSlice, readSkip, resetSkipping } from './skipping';
import { Mb, Picture, Slice } from './state';

const I_SLICE_CONTEXTS = 3;

// An error shows some way after the damage that caused it. Macroblocks that end within this many bits before it are
// not believed. CABAC turns any bits into valid syntax for longer.
const SUSPECT_BITS_CAVLC = 2000;
const SUSPECT_BITS_CABAC = 4000;
/** Data that runs out with no error before is more often cut short than garbled, so less of it is doubted. */
const SUSPECT_BITS_AT_END = 600;
/** Encoders may pad CABAC data; more than this after end_of_slice_flag means that the flag was not a real one. */
const MAX_CABAC_SLACK_BITS = 16;

/** While a slice is being read, each record notes here the position at which it ended. */
const END_POSITION: usize = 28;

function moveTo(address: i32): void {
  const row = address / Picture.width;
  Mb.x = address - row * Picture.width;
  if (Picture.structure !== FRAME) Mb.row = 2 * row + Picture.structure - 1;
  else Mb.row = Picture.mbaff ? 2 * row : row;
  Mb.record = recordAt(Picture.slot, Mb.x, Mb.row);
}

function startSlice(slice: usize): void {
  const cabacInit = load<i32>(slice, SLICE_CABAC_INIT);
  const qp = load<i32>(slice, SLICE_QP);
  Slice.at = slice;
  Slice.type = load<i32>(slice, SLICE_TYPE);
  Slice.cabac = cabacInit >= 0;
  Slice.transform8x8 = load<bool>(slice, SLICE_TRANSFORM_8X8);
  Slice.constrainedIntra = load<bool>(slice, SLICE_CONSTRAINED_INTRA);
  Slice.qps = packQps(qp);
  Slice.lastQpDelta = 0;
  Slice.failed = false;
  Mb.field = Picture.structure === FRAME ? 0 : FIELD;
  Mb.listSet = 0;
  Mb.mixedLeft = false;
  useScalingLists(load<usize>(slice, SLICE_SCALING_LISTS));
  loadRbsp(load<usize>(slice, SLICE_DATA), load<i32>(slice, SLICE_DATA_BYTES), load<i32>(slice, SLICE_HEADER_BITS));
  resetSkipping();
  if (!Slice.cabac) return;
  alignToByte();
  initContexts(Slice.type === I_SLICE ? I_SLICE_CONTEXTS : cabacInit, qp);
  startEngine();
}

@inline
function position(): i32 {
  return Slice.cabac ? enginePosition() : Bits.position;
}

/** Makes the slice's macroblocks lost, from `address` back to the last that ended at or before the position `trusted`. */
function discredit(address: i32, trusted: i32): void {
  for (const first = load<i32>(Slice.at, SLICE_FIRST_MB); address >= first; address--) {
    moveTo(address);
    if (sliceOf(Mb.record) !== Slice.at) continue;
    if (load<i32>(Mb.record, END_POSITION) >= trusted) return;
    store<usize>(Mb.record, 0, SLICE);
    if (Picture.mbaff) store<usize>(Mb.record + Picture.stride, 0, SLICE);
  }
}

/** The slice broke at `address`. Where the transport cut it, all before the cut is good. */
function giveUp(address: i32): void {
  const at = max(position(), Bits.end);
  if (at > Bits.end) discredit(address, at + (Slice.cabac ? SUSPECT_BITS_CABAC : SUSPECT_BITS_CAVLC));
  else discredit(address, at + (load<i32>(Slice.at, SLICE_INTEGRITY) === TRUNCATED ? 0 : SUSPECT_BITS_AT_END));
}

/** A truncated slice has no trailing bits to check against. */
function endsWell(): bool {
  if (load<i32>(Slice.at, SLICE_INTEGRITY) === TRUNCATED) return true;
  return Slice.cabac ? position() - Bits.stopBit < MAX_CABAC_SLACK_BITS : position() === Bits.stopBit;
}

/** A primary slice replaces a redundant one, and nothing else does. */
@inline
function isTaken(record: usize): bool {
  return sliceOf(record) !== 0 && !load<bool>(sliceOf(record), SLICE_REDUNDANT);
}

export function readSlice(slice: usize): void {
  const groups = load<usize>(slice, SLICE_GROUP_MAP);
  const end = load<i32>(slice, SLICE_END_MB);
  const room = load<usize>(Picture.job, JOB_COEFFICIENTS_END);
  let address = load<i32>(slice, SLICE_FIRST_MB);
  startSlice(slice);
  moveTo(address);
  while (address < end && !isTaken(Mb.record) && Picture.coefficients <= room) {
    const record = Mb.record;
    if (Picture.mbaff) {
      readPair();
    } else {
      findNeighbours();
      if (readSkip()) skipMacroblock();
      else readMacroblock();
    }
    store<i32>(record, Slice.failed ? -1 : position(), END_POSITION);
    if (Slice.failed || position() < Bits.end) return giveUp(address);
    if (readEndOfSlice()) {
      if (!endsWell()) giveUp(address);
      return;
    }
    address++;
    if (groups) {
      for (const group = load<u8>(groups + address - 1); address < end && load<u8>(groups + address) !== group;)
        address++;
    }
    if (groups || Picture.mbaff || ++Mb.x === Picture.width) moveTo(address);
    else Mb.record = record + RECORD_BYTES;
  }
  giveUp(address - 1);
}
