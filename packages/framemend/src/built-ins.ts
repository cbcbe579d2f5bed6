import { neighbourModes } from '@framemend/classifier';
import { createRegistry } from '@framemend/registry';
import type { ConfigOf } from '@framemend/registry';
import { directional, mdi, minimumSpan, sobelAdt } from '@framemend/spatial-sobel-adt';
import { copy } from '@framemend/temporal-strategies';
import { bilinear, wavg } from '@framemend/wavg';

/** Every strategy, classifier and border filter that ships with framemend. Add your own with `builtIns.with(...)`. */
export const builtIns = createRegistry(neighbourModes, copy, wavg, bilinear, minimumSpan, sobelAdt, directional, mdi);

/** A config that names only what is built in. */
export type BuiltInConfig = ConfigOf<typeof builtIns>;
