import fs from 'node:fs';
import { codedContainerOf, createCodedFile, installedFfmpeg } from '@framemend/output/node';
import { createVideoOutput, type OpenInput, type VideoOutputOptions } from '@framemend/transport/node';
import type { CodedFrame } from '../frame.js';

/** Where `conceal` sends its frames. */
export interface VideoTarget {
  write(frame: CodedFrame): void | Promise<void>;
  /** These three are there if it copies intact frames. */
  skip?(frame: CodedFrame): void;
  flush?(): Promise<void>;
  readonly copiedFrames?: number;
  finish(): void | Promise<void>;
  discard(): void | Promise<void>;
}

const isPipe = (name: string): boolean => fs.existsSync(name) && fs.statSync(name).isFIFO();

/**
 * An installed FFmpeg makes all of an `.mp4` or `.mkv` with `recode`, and for a live input into a pipe, whose reader
 * cannot wait for the end.
 */
export async function openVideoTarget(
  name: string,
  { recode, ...options }: VideoOutputOptions & { readonly soundFrom: OpenInput; readonly recode?: boolean },
): Promise<VideoTarget> {
  const container = codedContainerOf(name);
  const prefersFfmpeg = recode || (options.soundFrom.live && isPipe(name));
  if (!container || (prefersFfmpeg && container !== 'ts' && installedFfmpeg())) return createVideoOutput(name, options);
  const [{ CopyingOutput }, { findX264 }] = await Promise.all([
    import('../copying-output.js'),
    import('../node/x264.js'),
  ]);
  const startX264 = findX264(name);
  return new CopyingOutput(await createCodedFile(name, options), { recode, startX264, onNotice: options.onNotice });
}
