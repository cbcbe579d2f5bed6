import type { TransportSummary } from '@framemend/transport';
import type { Totals } from './tally.js';
import { count } from './text.js';

const percent = (part: number, whole: number): string => `${Number(((100 * part) / whole).toPrecision(2))} %`;

/** What was lost, in one sentence. */
export function describeDamage(tally: Totals, { packets }: TransportSummary): string {
  const { lostMacroblocks, macroblocks, damagedFrames, lostPictures, inheritingFrames } = tally;
  const facts = [
    packets?.lost &&
      `${count(packets.lost, 'packet')} missing (${percent(packets.lost, packets.lost + packets.received)})`,
    lostMacroblocks &&
      `${count(lostMacroblocks, 'macroblock')} (${percent(lostMacroblocks, macroblocks)}) lost in ${count(damagedFrames, 'frame')}`,
    lostPictures && `${count(lostPictures, 'picture')} lost whole`,
    inheritingFrames && `${count(inheritingFrames, 'complete frame')} predicted from damaged or missing ones`,
  ];
  return facts.filter(Boolean).join('; ') || 'none found';
}
