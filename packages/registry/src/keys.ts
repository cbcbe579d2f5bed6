// The words that the config format keeps for itself.

/** The keys of a step that are not parameters of its strategy. */
export const STEP_KEYS: readonly string[] = ['use', 'pictures', 'filtered'];

/** The keys that describe a config, and that one which extends it does not take over. */
export const TEXT_KEYS: readonly string[] = ['$schema', 'description'];

/** The keys of a config that are not classes. */
export const CONFIG_KEYS: readonly string[] = [
  'default',
  'extend',
  'classifier',
  'order',
  'filter',
  'inherited',
  'output',
  'version',
  ...TEXT_KEYS,
];
