import type { ConcealOptions } from '../options.js';
import type { InputFlags } from './input-flags.js';

export const OUTPUT_FORMATS = ['mp4', 'mkv', 'ts', 'y4m', 'yuv'] as const;

export interface ConcealFlags
  extends InputFlags, Pick<ConcealOptions, 'view' | 'stereo' | 'lookahead' | 'hindsight' | 'maxDelay' | 'onDamage'> {
  readonly output: string;
  readonly format?: (typeof OUTPUT_FORMATS)[number];
  readonly recode?: boolean;
  readonly strategy: string;
  readonly plugin?: string[];
  readonly report?: string;
  readonly right?: string;
  readonly threads?: number;
  readonly quiet?: boolean;
}
