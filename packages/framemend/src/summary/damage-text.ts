import type { RebuiltIndex, TransportSummary } from '@framemend/transport';
import type { Totals } from './tally.js';
import { count } from './text.js';

const percent = (part: number, whole: number): string => `${Number(((100 * part) / whole).toPrecision(2))} %`;

const SET_ORIGINS: Readonly<Record<RebuiltIndex['parameterSets'], string>> = {
  samples: 'from the samples',
  index: 'from its remains',
  like: 'from the other file',
  search: 'found by search',
};

function describeRebuilding({ parameterSets, guessed }: RebuiltIndex): string {
  const guesses = guessed.map(({ what, value }) => `${what} ${value}`).join(', ');
  return `the index was rebuilt, with parameter sets ${SET_ORIGINS[parameterSets]}${guesses && ` (guessed: ${guesses})`}`;
}

function transportFacts({ packets, faults }: TransportSummary): string[] {
  const facts = [
    packets?.lost &&
      `${count(packets.lost, 'packet')} missing (${percent(packets.lost, packets.lost + packets.received)})`,
    faults?.missingSamples && `${count(faults.missingSamples, 'video sample')} missing from the file`,
    faults?.breaks && `the file's structure is broken in ${count(faults.breaks, 'place')}`,
    faults?.indexAstray && 'the way to the index is destroyed',
    faults?.rebuiltIndex && describeRebuilding(faults.rebuiltIndex),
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
