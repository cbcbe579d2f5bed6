import { defineConfig } from 'vitest/config';
import { sourceOf } from './tools/build/workspace.mjs';

// Tests and examples see a package as its users do.
const resolveId = (id, importer = '') => sourceOf(id, !/\/packages\/[^/]+\/src\//.test(importer));

export default defineConfig({
  plugins: [{ name: 'sources', enforce: 'pre', resolveId }],
  test: {
    include: ['packages/*/test/**/*.test.ts', 'tools/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
