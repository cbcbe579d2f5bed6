// FFmpeg 5.1 exits with 0 when it cannot write the end of a file, so the file itself is looked at.
import fs from 'node:fs';
import { seekable } from '../bytes.js';
import { Id, MAX_HEADER_BYTES, parseHeader } from '../indexed/matroska/ebml.js';
import { boxAfter } from '../indexed/mp4/box-walk.js';
import { boxAt } from '../indexed/mp4/boxes.js';
import { FileAccess, type RandomAccess } from '../indexed/random-access.js';
import type { Muxer } from './ffmpeg-arguments.js';
import { openInputFile } from './input-file.js';

/** FFmpeg writes the index last. */
async function isWholeMp4(input: RandomAccess): Promise<boolean> {
  let last = await boxAt(input, 0);
  while (last && last.end < input.size) last = await boxAfter(input, last);
  return last?.type === 'moov' && last.end === input.size;
}

/** FFmpeg fills in the length of the segment last. */
async function isWholeMatroska(input: RandomAccess): Promise<boolean> {
  let at = 0;
  for (const id of [Id.header, Id.segment]) {
    const header = at < input.size ? parseHeader(await input.read(at, MAX_HEADER_BYTES)) : undefined;
    if (header?.id !== id) return false;
    at += header.headerBytes + header.length;
  }
  return at === input.size;
}

/** Whether FFmpeg has written all of a file. What went into a pipe or device cannot be looked at, and passes. */
export async function isWhole(path: string, muxer: Muxer): Promise<boolean> {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isFile() === false) return true;
  const file = openInputFile(path);
  try {
    return await (muxer === 'mp4' ? isWholeMp4 : isWholeMatroska)(new FileAccess(seekable(file.bytes)!));
  } finally {
    file.close();
  }
}
