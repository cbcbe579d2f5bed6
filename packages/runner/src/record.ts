import { macroblockClasses } from '@framemend/registry';
import type { MacroblockClass } from '@framemend/registry';

/** What was done to a picture. The arrays have an entry per lost macroblock, in the order of concealment. */
export interface Repair {
  /** `mbY * width + mbX`. */
  readonly addresses: Uint32Array;
  /** Indices into `macroblockClasses`. */
  readonly classes: Uint8Array;
  /** Indices into `strategyNames`. */
  readonly strategies: Uint8Array;
  /** The strategies that filled something. `last-resort` stands for holes that every step declined. */
  readonly strategyNames: readonly string[];
  /** The healers that changed the picture. */
  readonly healers?: readonly string[];
}

/** One entry of a `Repair`. */
export interface RepairedMacroblock {
  /** `mbY * width + mbX`. */
  readonly address: number;
  readonly class: MacroblockClass;
  readonly strategy: string;
}

/** The entries of a `Repair` as objects, in raster order. */
export function repairedMacroblocks({ addresses, classes, strategies, strategyNames }: Repair): RepairedMacroblock[] {
  return Array.from(addresses, (address, index) => ({
    address,
    class: macroblockClasses[classes[index]],
    strategy: strategyNames[strategies[index]],
  })).sort((a, b) => a.address - b.address);
}
