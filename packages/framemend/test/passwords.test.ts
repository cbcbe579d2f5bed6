import { expect, test } from 'vitest';
import { workspace } from './support.js';

const { start } = workspace();
const URL = 'rtsp://admin:se@cr/et$&@127.0.0.1/live';

test.concurrent.each([
  ['a command', [URL]],
  ['the value of a flag', ['inspect', 'in.ts', `--program=${URL}`]],
  ['a file', ['compare', URL, URL]],
  ['another scheme', ['inspect', URL.replace('rtsp', 'udp')]],
])('an address that is mistaken for %s is shown without its password', async (_, args) => {
  const { status, stderr } = await start(args).ended;
  expect(status).toBe(1);
  expect(stderr).toContain('admin:***@127.0.0.1/live');
  expect(stderr).not.toMatch(/se@cr|cr\/et/);
});
