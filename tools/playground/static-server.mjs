import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';

const TYPES = { '.html': 'text/html; charset=utf-8', '.js': 'text/javascript', '.css': 'text/css' };

/** Serves on loopback the files that lie directly in the `folders` now, and nothing else. Port 0 takes a free one. */
export async function serveFolders(folders, port) {
  const entries = folders.flatMap((folder) =>
    fs.readdirSync(folder).map((name) => [`/${name}`, path.join(folder, name)]),
  );
  const files = new Map(entries.filter(([, file]) => fs.statSync(file).isFile()));
  const server = http.createServer((request, response) => {
    const [name] = request.url.split('?');
    const file = files.get(name === '/' ? '/index.html' : name);
    if (!file) return response.writeHead(404).end('not found');
    response.setHeader('content-type', TYPES[path.extname(file)] ?? 'application/octet-stream');
    fs.createReadStream(file)
      .on('error', () => response.destroy())
      .pipe(response);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
}
