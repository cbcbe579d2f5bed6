import type { Pipelines } from '@framemend/runner';

/** A line for each part of a valid config that can have no effect. */
export function idleParts(config: Readonly<Record<string, unknown>>, pipelines: Pipelines<string>): string[] {
  const { classes = [], filter, steps } = pipelines;
  const marked = Object.values(steps)
    .flat()
    .find(({ filtered }) => filtered);
  const hasOwn = (name: string): boolean => config[name] !== undefined;
  return [
    filter && !marked && `the filter "${filter.name}" never runs, since no step has "filtered": true`,
    marked && !filter && `the step "${marked.name}" has "filtered": true, but there is no "filter"`,
    hasOwn('default') && classes.every(hasOwn) && '"default" is never used, since every class has its own pipeline',
  ].filter((line) => typeof line === 'string');
}
