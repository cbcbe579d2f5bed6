// FFmpeg 5.1 exits with 0 when it cannot write the end of a file, so the file itself is looked at.
import fs from 'node:fs';
import {
  Id,
  LARGE_HEADER_BYTES,
  MAX_HEADER_BYTES,
  parseBoxHeader,
  parseHeader,
  seekable,
  type BoxPlace,
  type SeekableSource,
} from '@framemend/io';
import { openInputFile } from '@framemend/io/node';
import type { Muxer } from './ffmpeg-arguments.js';

/** FFmpeg writes the index last. */
async function isWholeMp4(file: SeekableSource): Promise<boolean> {
  const boxAt = async (at: number): Promise<BoxPlace | undefined> =>
    parseBoxHeader(await file.read(at, at + LARGE_HEADER_BYTES), at);
  let last = await boxAt(0);
  while (last && last.end < file.size) last = await boxAt(last.end);
  return last?.type === 'moov' && last.end === file.size;
}

/** FFmpeg fills in the length of the segment last. */
async function isWholeMatroska(file: SeekableSource): Promise<boolean> {
  let at = 0;
  for (const id of [Id.header, Id.segment]) {
    const header = at < file.size ? parseHeader(await file.read(at, at + MAX_HEADER_BYTES)) : undefined;
    if (header?.id !== id) return false;
    at += header.headerBytes + header.length;
  }
  return at === file.size;
}

/** Whether FFmpeg has written all of a file. What went into a pipe or device cannot be looked at, and passes. */
export async function isWhole(path: string, muxer: Muxer): Promise<boolean> {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isFile() === false) return true;
  const file = openInputFile(path);
  try {
    return await (muxer === 'mp4' ? isWholeMp4 : isWholeMatroska)(seekable(file.bytes)!);
  } finally {
    file.close();
  }
}
