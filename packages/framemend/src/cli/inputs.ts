import { openInput, readSmallFile, type OpenInput } from '@framemend/transport/node';
import type { InputFlags } from './input-flags.js';

async function readSdp(file: string): Promise<string> {
  const { readText } = await import('@framemend/text');
  return readText(readSmallFile(file));
}

/** Opens a command's input as its flags say. */
export async function openWithFlags(
  name: string,
  { program, ssrc, sdp, reorderWait, idleTimeout, rtspTransport, rtspTimeout }: InputFlags,
  onNotice: (message: string) => void,
): Promise<OpenInput> {
  return openInput(name, {
    program,
    ssrc,
    sdp: sdp === undefined ? undefined : await readSdp(sdp),
    reorderWait: reorderWait === undefined ? undefined : reorderWait / 1000,
    idleTimeout,
    rtspTransport,
    rtspTimeout,
    onNotice,
  });
}
