import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noCircles } from './tools/lint/no-circles.mjs';

const SHARED = ['bitstream-model', 'registry', 'kernels'];
const STRATEGY_PACKAGES = [
  'classifier',
  'temporal-strategies',
  'subblock-concealer',
  'spatial-sobel-adt',
  'wavg',
  'fusion',
  'healing',
];

/** What each package's source may import. Only the front door, framemend, sees everything. */
const MAY_IMPORT = {
  'bitstream-model': [],
  text: ['bitstream-model'],
  registry: ['bitstream-model', 'runner', 'text'],
  kernels: ['bitstream-model'],
  metrics: ['bitstream-model', 'kernels'],
  io: ['bitstream-model'],
  output: ['bitstream-model', 'io'],
  transport: ['bitstream-model', 'io', 'output'],
  decoder: ['bitstream-model', 'kernels'],
  encoder: ['bitstream-model', 'kernels'],
  splice: ['bitstream-model', 'decoder', 'encoder'],
  recovery: ['bitstream-model', 'transport', 'decoder'],
  runner: ['bitstream-model', 'kernels'],
  ...Object.fromEntries(STRATEGY_PACKAGES.map((name) => [name, SHARED])),
  lab: [...SHARED, 'metrics', 'transport', 'decoder', 'encoder', 'runner', 'text'],
};

/** Node's built-in modules stay in these files, so that the rest runs in a browser. */
const NODE_EDGES = ['packages/*/src/node.ts', 'packages/*/src/{node,cli}/**'];
const noBuiltIns = { group: ['node:*'], message: 'Only src/node.ts, src/node/ and src/cli/ may use Node.' };

function boundaries(name, allowed) {
  const patterns = allowed
    ? [{ regex: `^(framemend|@framemend/(?!(${allowed.join('|')})(/|$)))`, message: 'Imports run one way.' }]
    : [];
  const files = [`packages/${name}/src/**`];
  return [
    { files, rules: { 'no-restricted-imports': ['error', { patterns }] } },
    {
      files,
      ignores: NODE_EDGES,
      rules: { 'no-restricted-imports': ['error', { patterns: [...patterns, noBuiltIns] }] },
    },
  ];
}

/** TypeScript's grammar has no decorators on functions; blanking them keeps every position. */
const assemblyScriptParser = {
  meta: { name: 'assemblyscript' },
  parseForESLint: (code, options) => tseslint.parser.parseForESLint(code.replace(/^@inline$/gm, '       '), options),
};

export default tseslint.config(
  { ignores: ['**/dist', '**/generated', 'out', '.nx', 'test-data'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: 'error', 'max-lines': ['error', 400] },
  },
  {
    files: ['packages/*/{src,assembly}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['packages/*/{src,assembly}/**/*.ts', 'playground/**/*.ts', 'tools/**/*.{ts,mjs}'],
    plugins: { framemend: { rules: { 'no-circles': noCircles } } },
    rules: { 'framemend/no-circles': 'error' },
  },
  { files: ['packages/*/assembly/**/*.ts'], languageOptions: { parser: assemblyScriptParser } },
  ...Object.entries({ ...MAY_IMPORT, framemend: undefined }).flatMap(([name, allowed]) => boundaries(name, allowed)),
);
