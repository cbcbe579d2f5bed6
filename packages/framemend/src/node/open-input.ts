import { openInput as openPlainly, type InputOptions, type OpenInput } from '@framemend/transport/node';
import { checkAssumptions, rebuilding } from '../rebuilding.js';

/** Opens a path, `-` for standard input, `rtsp://…`, `udp://HOST:PORT` or `rtp://HOST:PORT`. The caller closes it. */
export async function openInput(name: string, options: InputOptions = {}): Promise<OpenInput> {
  checkAssumptions(options.assume);
  return openPlainly(name, rebuilding(options));
}
