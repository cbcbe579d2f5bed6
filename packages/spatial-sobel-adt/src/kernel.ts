import { createMemory, wasmProgram } from '@framemend/kernels';
import { edgesWasm } from '../generated/edges.js';

/** How many directions edges are sorted into. Direction d lies d x 22.5 degrees clockwise from the horizontal. */
export const DIRECTIONS = 8;

/** The functions of ../assembly, where they are described. */
interface Routines {
  measureStrip(strip: number, usable: number, alongGradient: boolean): void;
  tally(strip: number, threshold: number, enteringOnly: boolean): number;
  readBorder(usable: number, smooth: boolean): void;
  followNearestStrip(oneEndSuffices: boolean): void;
  blendDirections(count: number, oneEndSuffices: boolean): void;
  followLeastSpan(count: number, turns: number): void;
}

type Constant = 'HOLE' | 'STRIDE' | 'TALLY' | 'CHOICES';

/** The per-sample routines, and views of the memory that they work in. */
export interface Kernel {
  readonly routines: Routines;
  readonly memory: DataView;
  /** The address of the hole's top left sample, and the distance between rows there. */
  readonly hole: number;
  readonly stride: number;
  /** Filled by `tally`: the summed magnitude of each direction, the count of edges, and their sum of squares. */
  readonly tallied: Float32Array;
  /** Pairs of a direction and its strength, for the interpolating routines. */
  readonly choices: Float32Array;
}

const MEMORY_BYTES = 1 << 17;

function instantiate(): Kernel {
  const memory = createMemory(MEMORY_BYTES);
  const exports = wasmProgram<Routines & Record<Constant, WebAssembly.Global>>(edgesWasm).instantiate(memory);
  const constant = (name: Constant): number => exports[name].value;
  return {
    routines: exports,
    memory: new DataView(memory.buffer),
    hole: constant('HOLE'),
    stride: constant('STRIDE'),
    tallied: new Float32Array(memory.buffer, constant('TALLY'), DIRECTIONS + 2),
    choices: new Float32Array(memory.buffer, constant('CHOICES'), 2 * DIRECTIONS),
  };
}

let instance: Kernel | undefined;

/** The one kernel, made on first use. What it holds is of the hole in hand, and is replaced for the next. */
export function kernel(): Kernel {
  return (instance ??= instantiate());
}
