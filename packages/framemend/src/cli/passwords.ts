// An address with a password can be given in any place on the command line, by mistake too, and come back in any message.
import { withoutPassword } from '@framemend/transport/node';

const FLAG = /^(--[\w-]+=|-\w(?=rtsp:))/i;

/** Each argument that holds a password, and how it may be shown. */
const replacements = process.argv
  .slice(2)
  .map((argument) => argument.replace(FLAG, ''))
  .map((argument) => [argument, withoutPassword(argument)])
  .filter(([given, shown]) => given !== shown)
  .sort(([a], [b]) => b.length - a.length);

export const hidePasswords = (text: string): string =>
  replacements.reduce((rest, [given, shown]) => rest.replaceAll(given, () => shown), text);

/** On Linux and macOS the title takes the place of the arguments that `ps` shows. */
export function hidePasswordsFromOtherProcesses(): void {
  if (replacements.length > 0) process.title = hidePasswords(['framemend', ...process.argv.slice(2)].join(' '));
}
