import type { Assumptions } from '@framemend/transport';
import { openInputFile, readSmallFile, type OpenInput } from '@framemend/transport/node';
import { openInput } from '../node/open-input.js';
import type { InputFlags } from './input-flags.js';

async function readSdp(file: string): Promise<string> {
  const { readText } = await import('@framemend/text');
  return readText(readSmallFile(file));
}

function assumptionsOf(flags: InputFlags): Assumptions | undefined {
  const { frameRate, pictureSize, chromaOffset, initialQp, soundFormat } = flags;
  const assume = { frameRate, pictureSize, chromaOffset, initialQp, soundFormat };
  return Object.values(assume).some((value) => value !== undefined) ? assume : undefined;
}

/** Opens a command's input as its flags say. */
export async function openWithFlags(
  name: string,
  flags: InputFlags,
  onNotice: (message: string) => void,
): Promise<OpenInput> {
  const { program, ssrc, sdp, reorderWait, idleTimeout, rtspTransport, rtspTimeout } = flags;
  const like = flags.like === undefined ? undefined : openInputFile(flags.like);
  const input = await openInput(name, {
    program,
    ssrc,
    sdp: sdp === undefined ? undefined : await readSdp(sdp),
    reorderWait: reorderWait === undefined ? undefined : reorderWait / 1000,
    idleTimeout,
    rtspTransport,
    rtspTimeout,
    like: like?.bytes,
    assume: assumptionsOf(flags),
    onNotice,
  });
  if (!like) return input;
  const close = (): void => {
    like.close();
    input.close();
  };
  return { ...input, close };
}
