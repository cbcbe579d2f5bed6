import { builtInPlugins } from './built-in-plugins.js';
import { presets } from './presets/index.js';

export type { BuiltInConfig } from './built-in-plugins.js';

/** Every plug-in and preset that ships with framemend. Add your own with `builtIns.with(...)`. */
export const builtIns = builtInPlugins.withPresets(presets);
