// Files of samples. Each has a description beside it, from which networks/records.py takes every size.
import fs from 'node:fs';

type Values = Uint8Array | Int16Array | Float32Array;

/** Each field's values, and their shape in one sample. There may be several samples' worth. */
export type Sample = Readonly<Record<string, readonly [values: Values, ...shape: number[]]>>;

const typeOf = (values: Values): string =>
  values instanceof Uint8Array ? 'u1' : values instanceof Int16Array ? 'i2' : 'f4';

export class Records {
  private readonly begun = new Set<string>();

  /** `tag` keeps apart the files of processes that share a folder. */
  constructor(
    private readonly folder: string,
    private readonly tag: string,
  ) {
    fs.mkdirSync(folder, { recursive: true });
  }

  /** All samples of one `kind` have the same shapes. `constants` are passed on to the training as they are. */
  add(kind: string, sample: Sample, constants: object = {}): void {
    const name = `${this.folder}/${kind}.${this.tag}`;
    if (!this.begun.has(kind)) {
      const fields = Object.entries(sample).map(([field, [values, ...shape]]) => [field, typeOf(values), shape]);
      fs.writeFileSync(`${name}.json`, JSON.stringify({ fields, constants }));
      fs.writeFileSync(`${name}.bin`, '');
      this.begun.add(kind);
    }
    const fields = Object.values(sample).map(([{ buffer, byteOffset, byteLength, BYTES_PER_ELEMENT }, ...shape]) => ({
      bytes: Buffer.from(buffer, byteOffset, byteLength),
      size: shape.reduce((product, length) => product * length, BYTES_PER_ELEMENT),
    }));
    const rows = Buffer.alloc(fields.reduce((sum, { bytes }) => sum + bytes.length, 0));
    for (let row = 0, at = 0; at < rows.length; row++) {
      for (const { bytes, size } of fields) at += bytes.copy(rows, at, row * size, (row + 1) * size);
    }
    fs.appendFileSync(`${name}.bin`, rows);
  }
}
