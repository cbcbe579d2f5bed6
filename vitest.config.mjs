import { defineConfig } from 'vitest/config';
import { sourceOf } from './tools/build/workspace.mjs';

export default defineConfig({
  plugins: [{ name: 'sources', enforce: 'pre', resolveId: (id) => sourceOf(id) }],
  test: {
    include: ['packages/*/test/**/*.test.ts', 'tools/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
