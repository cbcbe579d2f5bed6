import type { DemuxContext, FileFaults } from '../input.js';
import type { RebuiltIndex } from './rebuilding.js';

/** Counts what is wrong with a file as a container, and tells the user. */
export class FaultLog {
  private readonly faults: FileFaults = { missingSamples: 0, breaks: 0, cutOff: false };

  constructor(private readonly context: DemuxContext) {
    context.faults = this.faults;
  }

  missing(samples: number): void {
    this.faults.missingSamples += samples;
  }

  brokenAt(position: number): void {
    if (this.faults.breaks++ > 0) return;
    this.context.notice(`the structure of the file is damaged at byte ${position}; pictures there may be missing`);
  }

  cutOff(): void {
    this.faults.cutOff = true;
    this.context.notice('the file is cut off before its end');
  }

  indexAstray(): void {
    this.faults.indexAstray = true;
    this.context.notice('the boxes that lead to the index (moov) are destroyed; it was found by a search');
  }

  rebuilt(index: RebuiltIndex): void {
    this.faults.rebuiltIndex = index;
  }

  unreadable(reason: string): void {
    this.faults.breaks++;
    this.context.notice(`the rest of the file cannot be read: ${reason}`);
  }
}
