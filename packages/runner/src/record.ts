import { type MacroblockClass, macroblockClasses } from './classes.js';

/** What was done to a picture. The arrays have an entry per lost macroblock, in the order of concealment. */
export interface Repair<Class extends string = MacroblockClass> {
  /** `mbY * width + mbX`. */
  readonly addresses: Uint32Array;
  /** Indices into `classNames`. */
  readonly classes: Uint8Array;
  /** `macroblockClasses`, then the classifier's own. Absent if it has none. */
  readonly classNames?: readonly (MacroblockClass | Class)[];
  /** Indices into `strategyNames`. */
  readonly strategies: Uint8Array;
  /** The strategies that filled something. `last-resort` stands for holes that every step declined. */
  readonly strategyNames: readonly string[];
  /** The healers that changed the picture. */
  readonly healers?: readonly string[];
}

/** One entry of a `Repair`. */
export interface RepairedMacroblock<Class extends string = MacroblockClass> {
  /** `mbY * width + mbX`. */
  readonly address: number;
  readonly class: MacroblockClass | Class;
  readonly strategy: string;
}

/** The entries of a `Repair` as objects, in raster order. */
export function repairedMacroblocks<Class extends string = MacroblockClass>(
  repair: Repair<Class>,
): RepairedMacroblock<Class>[] {
  const { addresses, classes, classNames = macroblockClasses, strategies, strategyNames } = repair;
  return Array.from(addresses, (address, index) => ({
    address,
    class: classNames[classes[index]],
    strategy: strategyNames[strategies[index]],
  })).sort((a, b) => a.address - b.address);
}
