// Where a file goes, and where its parts wait until then.
import type { ByteSource } from '@framemend/io';

/** Takes a file. It is written from start to end, and then a few short stretches are written again. */
export interface ByteSink {
  /** `bytes` are not changed afterwards. */
  write(bytes: Uint8Array, position: number): void | Promise<void>;
  /** Empties the file, which is then written anew. */
  clear(): void | Promise<void>;
}

/** Bytes that wait. */
export interface Scratch {
  /** `bytes` are not used after this returns. */
  append(bytes: Uint8Array): void;
  /** All that has been appended. */
  read(): ByteSource;
}

/** Keeps a file as a `Blob`, which a browser may move to its disk. */
export class BlobSink implements ByteSink, Scratch {
  private parts: Blob[] = [];
  private size = 0;

  append(bytes: Uint8Array): void {
    this.parts.push(new Blob([bytes as BlobPart]));
    this.size += bytes.length;
  }

  write(bytes: Uint8Array, position: number): void {
    if (position === this.size) return this.append(bytes);
    const whole = this.read();
    this.parts = [whole.slice(0, position), new Blob([bytes as BlobPart]), whole.slice(position + bytes.length)];
    this.size = Math.max(this.size, position + bytes.length);
  }

  clear(): void {
    [this.parts, this.size] = [[], 0];
  }

  /** `type` is a media type, such as `video/mp4`. */
  read(type?: string): Blob {
    return new Blob(this.parts, { type });
  }
}
