import { neighbourModes } from '@framemend/classifier';
import { createRegistry } from '@framemend/registry';
import type { ConfigOf } from '@framemend/registry';
import { copy } from '@framemend/temporal-strategies';
import { wavg } from '@framemend/wavg';

/** Every strategy, classifier and border filter that ships with framemend. Add your own with `builtIns.with(...)`. */
export const builtIns = createRegistry(neighbourModes, copy, wavg);

/** A config that names only what is built in. */
export type BuiltInConfig = ConfigOf<typeof builtIns>;
