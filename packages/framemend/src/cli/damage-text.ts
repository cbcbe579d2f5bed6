import type { TransportSummary } from '@framemend/transport';
import type { Totals } from './tally.js';
import { count } from './text.js';

const percent = (part: number, whole: number): string => `${Number(((100 * part) / whole).toPrecision(2))} %`;

function transportFacts({ packets, faults }: TransportSummary): string[] {
  const facts = [
    packets?.lost &&
      `${count(packets.lost, 'packet')} missing (${percent(packets.lost, packets.lost + packets.received)})`,
    faults?.missingSamples && `${count(faults.missingSamples, 'video sample')} missing from the file`,
    faults?.breaks && `the file's structure is broken in ${count(faults.breaks, 'place')}`,
    faults?.cutOff && 'the file is cut off',
  ];
  return facts.filter((fact) => typeof fact === 'string');
}

/** What was lost, in one sentence. `right` is the input of the right view, if that has its own. */
export function describeDamage(tally: Totals, transport: TransportSummary, right?: TransportSummary): string {
  const { lostMacroblocks, macroblocks, damagedFrames, lostPictures, inheritingFrames } = tally;
  const facts = [
    ...transportFacts(transport),
    ...(right ? transportFacts(right).map((fact) => `right view: ${fact}`) : []),
    lostMacroblocks &&
      `${count(lostMacroblocks, 'macroblock')} (${percent(lostMacroblocks, macroblocks)}) lost in ${count(damagedFrames, 'frame')}`,
    lostPictures && `${count(lostPictures, 'picture')} lost whole`,
    inheritingFrames && `${count(inheritingFrames, 'complete frame')} predicted from damaged or missing ones`,
  ];
  return facts.filter(Boolean).join('; ') || 'none found';
}
