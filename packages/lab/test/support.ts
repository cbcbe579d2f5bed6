import { loadPlugins } from '../../framemend/src/node/strategies.js';
import { presets } from '../../framemend/src/presets/index.js';

/** The front door's strategies, on the calling thread. */
export const bench = { loadRegistry: loadPlugins, presets, lookahead: 0, build: 'test' };
