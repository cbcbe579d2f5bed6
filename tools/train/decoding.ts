// Decodes as the product does, for the tools that need more of a frame than its front door gives.
import type { NalUnit, NalUnitStream, Scene } from '@framemend/bitstream-model';
import { decode } from '@framemend/decoder';
import type { DecodedFrame } from '@framemend/decoder';
import type { Config, Plugin } from '@framemend/registry';
import { repair, withHindsight } from '@framemend/runner';
import type { Repair } from '@framemend/runner';
import { builtIns } from '../../packages/framemend/src/built-ins.js';
import { DEFAULT_LOOKAHEAD } from '../../packages/framemend/src/options.js';

export async function* streamOf(units: readonly NalUnit[]): NalUnitStream {
  yield units;
}

/** `streams` is one stream, or a left and a right one. */
export function repairedFrames(
  [left, right]: readonly NalUnitStream[],
  config: Config,
  isLive: boolean,
  plugins: readonly Plugin[] = [],
): AsyncGenerator<DecodedFrame<Repair>> {
  const parsed = builtIns.with(...plugins).parse(config);
  if (parsed._tag === 'Left') throw parsed.left;
  const pipelines = parsed.right;
  const frames = decode(left, {
    right,
    conceal: (scene: Scene) => repair(scene, pipelines),
    repairsInherited: Boolean(pipelines.inherited?.length),
    lookahead: isLive ? 0 : DEFAULT_LOOKAHEAD,
  });
  return withHindsight(frames, pipelines, isLive ? 0 : undefined);
}
