import fs from 'node:fs';

/** The package's version. The built command lies one folder below package.json. */
export function version(): string {
  return JSON.parse(fs.readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version;
}
