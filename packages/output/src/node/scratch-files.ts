import fs from 'node:fs';
import { chunksOf } from '@framemend/io';
import { attempt, openInputFile } from '@framemend/io/node';
import type { Scratch } from '../storage.js';
import type { Destination } from './destination.js';

export interface ScratchFile extends Scratch {
  readonly path: string;
  read(): AsyncGenerator<Uint8Array>;
}

export async function* chunksIn(path: string): AsyncGenerator<Uint8Array> {
  const file = openInputFile(path);
  try {
    yield* chunksOf(file.bytes);
  } finally {
    file.close();
  }
}

/** The files that serve one output on its way. `target` is that output, as the user knows it. */
export class ScratchFiles {
  private readonly reserved: Destination[] = [];

  constructor(
    private readonly destination: Destination,
    private readonly target: string,
  ) {}

  reserve(): Destination {
    this.reserved.push(this.destination.another());
    return this.reserved.at(-1)!;
  }

  readonly create = (): ScratchFile => {
    const { path } = this.reserve();
    return {
      path,
      append: (bytes) => attempt(`write ${this.target}`, () => fs.appendFileSync(path, bytes)),
      read: () => chunksIn(path),
    };
  };

  /** Removes them, but for one that is to be `kept`. */
  discard(kept?: Destination): void {
    for (const file of this.reserved.splice(0)) if (file !== kept) file.discard();
  }
}
