// `npm run playground [-- --port N]`
import path from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../build/workspace.mjs';
import { buildPlayground } from './build.mjs';
import { serveFolders } from './static-server.mjs';

const USUAL_PORT = 8264;
const folder = path.join(root, 'out/playground');

try {
  const { port } = parseArgs({ options: { port: { type: 'string' } } }).values;
  await buildPlayground(folder);
  const { url } = await serveFolders([folder], Number(port ?? USUAL_PORT)).catch((error) => {
    if (error.code !== 'EADDRINUSE' || port !== undefined) throw error;
    return serveFolders([folder], 0);
  });
  console.log(`The playground is at ${url} until you press Ctrl-C.`);
} catch (error) {
  console.error(`playground: ${error.message}`);
  process.exitCode = 1;
}
