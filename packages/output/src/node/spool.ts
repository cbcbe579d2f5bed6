import fs from 'node:fs';
import { concat } from '@framemend/io';
import { attempt } from '@framemend/io/node';

const BUFFER_BYTES = 1 << 16;

/** Writes a scratch file in small parts. `target` is the output that it serves, as the user knows it. */
export class Spool {
  private parts: Uint8Array[] = [];
  private bytes = 0;

  constructor(
    readonly path: string,
    private readonly target: string,
  ) {}

  write(part: Uint8Array): void {
    // A view would keep alive the whole chunk of input that it lies in.
    this.parts.push(new Uint8Array(part));
    this.bytes += part.length;
    if (this.bytes >= BUFFER_BYTES) this.flush();
  }

  flush(): void {
    attempt(`write ${this.target}`, () => fs.appendFileSync(this.path, concat(this.parts)));
    [this.parts, this.bytes] = [[], 0];
  }
}
