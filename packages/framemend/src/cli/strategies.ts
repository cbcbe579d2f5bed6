import type { PluginKind, PluginListing } from '@framemend/registry';
import { Command } from 'commander';
import { checkChoice } from '../options.js';
import { repeated } from './arguments.js';
import { print } from './messages.js';
import { columns } from '../summary/text.js';

const LISTING_VERSION = 1;
const HEADINGS: Readonly<Record<PluginKind, string>> = {
  strategy: 'Strategies (for the steps of a config, or alone as --strategy NAME)',
  classifier: 'Classifiers',
  filter: 'Border filters',
  healer: 'Healers (for a config\'s "inherited")',
  corrector: 'Correctors (for a config\'s "output")',
};

function pluginLines({ name, summary, parameters, classes }: PluginListing): string[] {
  const rows = parameters.map((parameter) => [
    parameter.name,
    `${parameter.summary} (${parameter.values}; default ${parameter.default})`,
  ]);
  if (classes) rows.unshift(['classes', classes.join(', ')]);
  return [`  ${name}: ${summary}`, ...columns(rows, 6)];
}

async function listStrategies(preset: string | undefined, flags: { plugin?: string[]; json?: boolean }): Promise<void> {
  const { loadPlugins } = await import('../node/strategies.js');
  const { presets } = await import('../presets/index.js');
  checkChoice('preset', preset, Object.keys(presets));
  if (preset !== undefined)
    return print(JSON.stringify({ version: 1, ...presets[preset as keyof typeof presets] }, null, 2));
  const plugins = (await loadPlugins(flags.plugin)).list();
  if (flags.json) return print(JSON.stringify({ version: LISTING_VERSION, presets, plugins }, null, 2));
  const presetRows = Object.entries(presets).map(([name, { description = '' }]) => [name, description]);
  const sections = Object.entries(HEADINGS).map(([kind, heading]) => [
    heading,
    ...plugins.filter((plugin) => plugin.kind === kind).flatMap(pluginLines),
  ]);
  const all = [['Presets (--strategy NAME)', ...columns(presetRows, 2)], ...sections];
  print(
    all
      .filter((lines) => lines.length > 1)
      .map((lines) => lines.join('\n'))
      .join('\n\n'),
  );
}

export const strategiesCommand = new Command('strategies')
  .description('list the presets and strategies, with their parameters')
  .argument('[preset]', "print this preset's config, as a start for your own")
  .option('--plugin <file>', 'also list your own strategies; may be repeated', repeated)
  .option('--json', 'print the list as JSON')
  .action(listStrategies);
