// What FFmpeg must be told, or given, to read the sound of an input as we read its pictures.
import fs from 'node:fs/promises';
import { openInputFile } from '@framemend/io/node';
import type { PidChange } from '@framemend/output/node';
import { chunksOf, seekable, type SeekableSource } from '../bytes.js';
import { patchesFor } from '../indexed/mp4/patches.js';
import { FileAccess } from '../indexed/random-access.js';
import { Framer, findPackets } from '../ts/framer.js';
import { ProgramTables, VIDEO_CODECS, type ElementaryStream } from '../ts/tables.js';

type Layout = readonly ElementaryStream[];

async function reading<Result>(path: string, read: (file: SeekableSource) => Promise<Result>): Promise<Result> {
  const file = openInputFile(path);
  try {
    return await read(seekable(file.bytes)!);
  } finally {
    file.close();
  }
}

/** Each different list of streams that the program's map has in the course of the file. */
async function layoutsOf(file: SeekableSource, program: number): Promise<Layout[]> {
  const layouts = new Map<string, Layout>();
  const tables = new ProgramTables();
  let framer: Framer | undefined;
  for await (const chunk of chunksOf(file)) {
    const stride = framer ? undefined : findPackets(chunk)?.stride;
    if (stride) {
      framer = new Framer(stride, {
        packet(packet) {
          const streams = tables.push(packet) && tables.programs.get(program)?.streams;
          if (streams) layouts.set(JSON.stringify(streams, ['pid', 'type']), streams);
        },
        skipped: () => undefined,
      });
    }
    framer?.push(chunk);
  }
  return [...layouts.values()];
}

/** FFmpeg can join a new PID to the stream that had its place in the map, but does not ask if they are of a kind. */
export async function pidChangeOf(path: string, program: number): Promise<PidChange> {
  const [first = [], ...later] = await reading(path, (file) => layoutsOf(file, program));
  const has = (layout: Layout, pid: number): boolean => layout.some((stream) => stream.pid === pid);
  const arrivals = later.flatMap((layout) =>
    layout.flatMap(({ pid, type }, place) => {
      const before = first.at(place);
      const replaces = before?.type === type && !has(layout, before.pid);
      return has(first, pid) || (replaces && type in VIDEO_CODECS)
        ? []
        : [{ replaces, displaces: before && !replaces }];
    }),
  );
  if (arrivals.some(({ displaces }) => displaces)) return 'other';
  return arrivals.some(({ replaces }) => replaces) ? 'in place' : 'none';
}

/** The path of an MP4 file, or of a copy in which FFmpeg can pass its damaged fragments. */
export async function withFragmentsMended(path: string, reserve: () => string): Promise<string> {
  const patches = await reading(path, (file) => patchesFor(new FileAccess(file)));
  if (patches.length === 0) return path;
  const copy = reserve();
  const handle = await fs.open(copy, 'r+');
  try {
    await reading(path, (file) => fs.writeFile(handle, chunksOf(file)));
    for (const { at, bytes } of patches) await handle.write(bytes, 0, bytes.length, at);
  } finally {
    await handle.close();
  }
  return copy;
}
