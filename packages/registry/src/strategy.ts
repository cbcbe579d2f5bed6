import type { Hole } from '@framemend/bitstream-model';
import type { ParameterSet, Settings } from './parameters.js';

/** One way to fill a lost macroblock. */
export interface Strategy<Name extends string = string, P extends ParameterSet = ParameterSet> {
  readonly kind?: 'strategy';
  readonly name: Name;
  /** One line for `framemend strategies`. */
  readonly summary: string;
  readonly parameters: P;
  /**
   * Fills the hole in every plane of `hole.scene.picture` and returns true, or returns false to let the next
   * strategy try. The samples of lost macroblocks are noise until they are filled.
   */
  conceal(hole: Hole, settings: Settings<P>): boolean;
}

/** Returns its argument, with the name and parameters kept in its type. */
export function defineStrategy<const Name extends string, const P extends ParameterSet>(
  strategy: Strategy<Name, P>,
): Strategy<Name, P> {
  return strategy;
}
