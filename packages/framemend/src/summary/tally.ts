import { combinedDamage, type Frame } from '../frame.js';

/** Totals over the frames of a run, of all views. */
export class Tally {
  frames = 0;
  /** Frames that lost macroblocks. */
  damagedFrames = 0;
  /** Frames that lost none, but are predicted from concealed samples. */
  inheritingFrames = 0;
  /** Frames, fields or views of which nothing arrived. */
  lostPictures = 0;
  /** Frames that a healer or a corrector changed. */
  correctedFrames = 0;
  /** Pictures that were not decoded, to keep up with a sender. They count nowhere else. */
  skippedPictures = 0;
  macroblocks = 0;
  lostMacroblocks = 0;
  /** Lost macroblocks by class, and by the strategy that filled them. */
  readonly classes: Record<string, number> = Object.create(null);
  readonly strategies: Record<string, number> = Object.create(null);

  add(frame: Frame): void {
    const { lostMacroblocks, inherited, pictures } = combinedDamage(frame.views);
    this.frames++;
    this.lostMacroblocks += lostMacroblocks;
    if (lostMacroblocks > 0) this.damagedFrames++;
    else if (inherited) this.inheritingFrames++;
    if (pictures.some(({ correctedBy }) => correctedBy)) this.correctedFrames++;
    for (const { type, mbWidth, mbHeight, lost } of pictures) {
      this.macroblocks += mbWidth * mbHeight;
      if (type === 'lost') this.lostPictures++;
      for (const macroblock of lost) {
        this.classes[macroblock.class] = (this.classes[macroblock.class] ?? 0) + 1;
        this.strategies[macroblock.strategy] = (this.strategies[macroblock.strategy] ?? 0) + 1;
      }
    }
  }
}

/** The part of a tally that does not depend on the strategy. */
export type Totals = Omit<Tally, 'add' | 'correctedFrames' | 'skippedPictures' | 'classes' | 'strategies'>;
