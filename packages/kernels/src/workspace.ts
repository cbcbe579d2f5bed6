import type { Picture, Plane } from '@framemend/bitstream-model';
import { kernelsWasm } from '../generated/kernels.js';
import { createMemory, wasmProgram } from './wasm.js';

/** A memory that is given as `Picture.memory` leaves this many bytes at its start to the kernels. */
export const KERNELS_BYTES = 65536;

/** Addresses of three work areas, each up to 32 rows of `AREA_STRIDE` bytes. */
export const BLOCK = 0x4000;
export const SOURCE = 0x5000;
export const SURROUND = 0x6000;
export const AREA_STRIDE = 64;

interface Routines {
  predictLuma(...args: number[]): void;
  predictChroma(...args: number[]): void;
  boundarySad(...args: number[]): number;
  fadeSeams(...args: number[]): void;
}

/** The kernels, running on one memory. */
export interface Workspace {
  readonly routines: Routines;
  readonly bytes: Uint8Array;
  /** The 16x16 samples at `BLOCK`. */
  readonly block: Uint8Array;
  readonly memory: object;
}

const program = wasmProgram<Routines>(kernelsWasm);
const workspaces = new WeakMap<object, Workspace>();
let ownMemory: WebAssembly.Memory | undefined;

/** The kernels on the memory that holds `picture`, or on one of their own for a picture in plain arrays. */
export function workspaceOf(picture: Pick<Picture, 'memory'>): Workspace {
  const memory = (picture.memory as WebAssembly.Memory | undefined) ?? (ownMemory ??= createMemory(KERNELS_BYTES));
  let workspace = workspaces.get(memory);
  if (!workspace) {
    const bytes = new Uint8Array(memory.buffer);
    workspace = { routines: program.instantiate(memory), bytes, block: bytes.subarray(BLOCK, BLOCK + 256), memory };
    workspaces.set(memory, workspace);
  }
  return workspace;
}

/** Copies `size` by `size` samples from (x, y) on to `address`, repeating the plane's edges. */
export function stage({ bytes }: Workspace, address: number, plane: Plane, x: number, y: number, size: number): void {
  const { data, width, height, stride } = plane;
  for (let row = 0; row < size; row++, address += AREA_STRIDE) {
    const start = Math.min(Math.max(y + row, 0), height - 1) * stride;
    for (let i = 0; i < size; i++) bytes[address + i] = data[start + Math.min(Math.max(x + i, 0), width - 1)];
  }
}

/** Copies a block from `address` (stride 16) to (x, y) of `plane`. */
export function unstage(
  { bytes }: Workspace,
  address: number,
  plane: Plane,
  x: number,
  y: number,
  width: number,
  height: number,
): void {
  for (let row = 0; row < height; row++, address += 16) {
    plane.data.set(bytes.subarray(address, address + width), (y + row) * plane.stride + x);
  }
}
