import type { TransportSummary } from '@framemend/transport';
import { createOutputFile, type OutputFile } from '@framemend/transport/node';
import type { Frame } from '../frame.js';
import { hidePasswords } from './passwords.js';
import type { Tally } from '../summary/tally.js';

const REPORT_VERSION = 1;

/** What became of a frame in the output. */
export type Outcome = 'shown' | 'frozen' | 'dropped';

/** What was run. */
export interface ReportHeading {
  readonly input: string;
  readonly right?: string;
  readonly strategy: string;
}

function entryOf({ index, pts, views }: Frame, output: Outcome): object {
  const pictures = views.flatMap(({ damage }) =>
    damage.pictures.map(({ lost, ...picture }) => ({ ...picture, inheritsDamage: damage.inherited, lost })),
  );
  return { index, pts, output, pictures };
}

/** Writes the JSON of docs/report.md a frame at a time, so that memory does not grow with the video. */
export class Report {
  private readonly file: OutputFile;
  private readonly heading: ReportHeading;
  private begun = false;

  constructor(path: string, inputs: readonly string[], { input, right, strategy }: ReportHeading) {
    this.heading = { input: hidePasswords(input), right: right && hidePasswords(right), strategy };
    this.file = createOutputFile(path, inputs);
  }

  add(frame: Frame, output: Outcome): void {
    const { format, stream } = frame;
    const heading = (): string => JSON.stringify({ version: REPORT_VERSION, ...this.heading, stream, format });
    this.write(this.begun ? ',\n' : `${heading().slice(0, -1)},"frames":[\n`, JSON.stringify(entryOf(frame, output)));
    this.begun = true;
  }

  /** Writes the last of it. */
  end(summary: Omit<Tally, 'add'> & { readonly copiedFrames?: number }, transport: TransportSummary): void {
    this.write('\n],', JSON.stringify({ summary, transport }).slice(1), '\n');
  }

  /** Gives the file its name. */
  finish(): void {
    this.file.finish();
  }

  discard(): void {
    this.file.discard();
  }

  private write(...texts: string[]): void {
    this.file.write([Buffer.from(texts.join(''))]);
  }
}
