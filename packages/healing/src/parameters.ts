import type { Settings } from '@framemend/registry';

/** The parameters of `hindsight`. */
export const parameters = {
  gaps: { type: 'boolean', default: true, summary: 'Interpolate across runs of lost pictures' },
  stills: {
    type: 'boolean',
    default: true,
    summary: 'Also draw on the intra pictures before and after, unmoved, as for a fixed camera',
  },
} as const;

/** A value for each parameter of `hindsight`. */
export type HindsightSettings = Settings<typeof parameters>;
