import { holeOrders } from '@framemend/bitstream-model';
import { macroblockClasses } from '@framemend/runner';
import { CONFIG_VERSION, PICTURE_TYPES } from './config.js';
import type { Parameter } from './parameters.js';
import type { PluginKind } from './plugin.js';
import type { AnyRegistry, PluginListing } from './registry.js';

type Schema = Record<string, unknown>;

const STEP_OPTIONS: Schema = {
  pictures: {
    description: 'The step is skipped in other types of picture',
    type: 'array',
    items: { enum: PICTURE_TYPES },
  },
  filtered: {
    description: "What this step conceals goes through the config's filter",
    type: 'boolean',
    default: false,
  },
};

function parameterSchema(parameter: Parameter): Schema {
  const described = { description: parameter.summary, default: parameter.default };
  if (parameter.type === 'choice') return { ...described, enum: parameter.choices };
  if (parameter.type === 'boolean') return { ...described, type: 'boolean' };
  const { type, min, max } = parameter;
  return { ...described, type, ...(min !== undefined && { minimum: min }), ...(max !== undefined && { maximum: max }) };
}

function pluginSchema({ kind, name, summary, parameters }: PluginListing): Schema {
  const own = Object.fromEntries(parameters.map((parameter) => [parameter.name, parameterSchema(parameter)]));
  return {
    description: summary,
    type: 'object',
    properties: { use: { const: name }, ...own, ...(kind === 'strategy' && STEP_OPTIONS) },
    required: ['use'],
    additionalProperties: false,
  };
}

/** The JSON Schema (draft 7) of the configs that `registry` accepts. */
export function configSchema(registry: AnyRegistry): Record<string, unknown> {
  const anyOfKind = (kind: PluginKind): Schema => {
    const anyOf = registry
      .list()
      .filter((plugin) => plugin.kind === kind)
      .map(pluginSchema);
    return anyOf.length > 0 ? { anyOf } : { not: {} };
  };
  const classes = registry.list().flatMap((plugin) => plugin.classes ?? []);
  const pipelineKeys = [...new Set(['default', ...macroblockClasses, ...classes])];
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'framemend strategy config',
    type: 'object',
    properties: {
      $schema: { type: 'string' },
      version: { const: CONFIG_VERSION },
      description: { type: 'string' },
      extend: {
        description: 'A preset, a strategy, a file or a config that gives every key left out here',
        anyOf: [{ type: 'string' }, { $ref: '#' }],
      },
      classifier: anyOfKind('classifier'),
      order: { description: 'The order in which holes are filled', enum: holeOrders, default: holeOrders[0] },
      filter: { anyOf: [anyOfKind('filter'), { type: 'null' }] },
      inherited: { description: 'Steps for pictures that inherit damage', type: 'array', items: anyOfKind('healer') },
      output: {
        description: 'Steps for damaged pictures on their way out',
        type: 'array',
        items: anyOfKind('corrector'),
      },
      ...Object.fromEntries(pipelineKeys.map((key) => [key, { $ref: '#/definitions/pipeline' }])),
    },
    additionalProperties: false,
    anyOf: [...pipelineKeys, 'extend'].map((key) => ({ required: [key] })),
    definitions: {
      pipeline: {
        description: 'Strategies, tried in turn until one fills the hole',
        type: 'array',
        items: anyOfKind('strategy'),
      },
    },
  };
}
