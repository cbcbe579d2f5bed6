// Chooses how to code what cannot be copied: under which SPS, with which encoder, and how finely.
import type { Sps } from '@framemend/decoder/internal';
import type { SpliceFrame, StartX264 } from '../api.js';
import type { Patch } from '../copy/group.js';
import { misfitOf, type Waiting } from '../frame.js';
import type { WrittenFrame } from '../written.js';
import { OwnEncoder } from './own-coder.js';
import { QualityMeter } from './quality.js';
import { Stretch, codePatch, fieldOrderIn } from './stretch.js';
import { ownTemplate, templateOf, type Template } from './template.js';
import { suitsX264, x264Stretch } from './x264-coder.js';

export class Recoder {
  private readonly meter = new QualityMeter();
  private readonly templates = new WeakMap<Sps, Template>();
  private latest: Template | undefined;
  private own: OwnEncoder | undefined;

  constructor(private readonly startX264: StartX264 | undefined) {}

  /** Is shown every frame, before any is coded. */
  observe(frame: SpliceFrame): void {
    this.meter.observe(frame);
    const { coding, altered, format } = frame;
    if (!coding || altered) return;
    const [{ header, pictureSets }] = coding.pictures;
    const { sps, pps } = header;
    if (misfitOf(sps, format)) return;
    this.latest = this.templates.get(sps) ?? templateOf(sps, pictureSets, pps.cabac);
    this.templates.set(sps, this.latest);
  }

  /** The picture parameter sets that recoded frames under `sps` may use. */
  setsFor(sps: Sps): Uint8Array[] {
    const { plain, full } = this.templates.get(sps)!;
    return this.startX264 ? [plain.unit, full.unit] : [plain.unit];
  }

  begin(frame: Waiting, idrPicId: number): Stretch {
    const template = (this.latest ??= ownTemplate(frame.format));
    this.templates.set(template.sps, template);
    const [{ quantisers }, fieldOrder] = [this.meter, fieldOrderIn(template, frame)];
    const coder =
      this.startX264 && suitsX264(template.sps, fieldOrder)
        ? x264Stretch(this.startX264, template, quantisers)
        : this.encoderFor(template).stretch(fieldOrder, quantisers);
    return new Stretch(template, coder, idrPicId);
  }

  /** No stretch may be open, since our own encoder codes both. */
  patch(patch: Patch, sps: Sps): WrittenFrame {
    return codePatch(this.encoderFor(this.templates.get(sps)!), patch, this.meter.quantisers);
  }

  private encoderFor(template: Template): OwnEncoder {
    return this.own?.template === template ? this.own : (this.own = new OwnEncoder(template));
  }
}
