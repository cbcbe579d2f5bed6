import { createRegistry, defineClassifier, defineFilter, defineStrategy } from '../src/index.js';

export const calls: unknown[] = [];

export const blur = defineStrategy({
  name: 'blur',
  summary: 'Blurs',
  parameters: {
    radius: { type: 'integer', min: 1, max: 4, default: 2, summary: 'How far' },
    shape: { type: 'choice', choices: ['box', 'disc'], default: 'box', summary: 'Which shape' },
    twice: { type: 'boolean', default: false, summary: 'Again' },
  },
  conceal: (_, settings) => calls.push(settings) > 0,
});
export const grey = defineStrategy({ name: 'grey', summary: 'Greys', parameters: {}, conceal: () => true });
export const still = defineClassifier({ name: 'still', summary: 'All copy', parameters: {}, classify: () => 'copy' });
export const byTexture = defineClassifier({
  name: 'by-texture',
  summary: 'Has its own classes',
  parameters: {},
  classes: ['flat', 'edge'],
  classify: ({ mbX }) => (mbX > 0 ? 'edge' : 'flat'),
});
export const soften = defineFilter({
  name: 'soften',
  summary: 'Softens',
  parameters: { amount: { type: 'number', min: 0, default: 0.5, summary: 'How much' } },
  filter: (_, settings) => void calls.push(settings),
});

export const base = createRegistry(grey, still, soften);
export const registry = base.with(blur);
