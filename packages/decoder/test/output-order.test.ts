import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeAll, typesOf } from './decoding.js';
import { tinyStream, valuesOf } from './tiny-stream.js';

const { sets, slice } = tinyStream({ gaps: true, lsbBits: 10 });
/** The level allows pictures this small the largest buffer; the SPS allows two references. */
const [DPB_SIZE, MAX_REFERENCES] = [16, 2];

/** Intra frames whose samples are their place in display order. Before each, frame_num skips `gap` values. */
function streamOf(frames) {
  let frameNum = 0;
  return frames.map(({ place, reference, gap }, i) => {
    frameNum += gap;
    const unit = slice({ idr: i === 0, frameNum, poc: place, reference, values: [place, 0] });
    frameNum += Number(reference);
    return unit;
  });
}

/** The order in which the hypothetical reference decoder puts them out (C.4.2, C.4.5). */
function byAnnexC(frames) {
  const shown = [];
  let buffer = [];
  const tidy = () => (buffer = buffer.filter(({ reference, waits }) => reference || waits));
  const first = () => buffer.filter(({ waits }) => waits).sort((a, b) => a.place - b.place)[0];
  const bump = () => {
    shown.push(first().place);
    first().waits = false;
    tidy();
  };
  const store = (frame) => {
    const references = buffer.filter(({ reference }) => reference);
    if (frame.reference && references.length === MAX_REFERENCES) references[0].reference = false;
    tidy();
    while (buffer.length === DPB_SIZE) {
      if (!frame.reference && !(first()?.place < frame.place)) return shown.push(frame.place);
      bump();
    }
    buffer.push(frame);
  };
  for (const frame of frames) {
    for (let i = 0; i < frame.gap; i++) store({ reference: true, waits: false });
    store({ ...frame, waits: true });
  }
  while (first()) bump();
  return shown;
}

async function expectAnnexC(frames) {
  const decoded = await decodeAll([...sets, ...streamOf(frames)]);
  expect(valuesOf(decoded).map(([place]) => place)).toEqual(byAnnexC(frames));
  expect(typesOf(decoded)).toBe('I'.repeat(frames.length));
}

test('with permitted gaps in frame_num, a frame waits for 70 others', async () => {
  const places = [0, 71, ...Array.from({ length: 70 }, (_, i) => 1 + i), 72];
  const frames = places.map((place, i) => ({ place, reference: true, gap: i % 5 === 3 ? 2 : 0 }));
  expect(byAnnexC(frames)).toEqual(places.toSorted((a, b) => a - b));
  await expectAnnexC(frames);
});

test('frames come out as annex C puts them out, however they are reordered', async () => {
  const frame = fc.record({ lead: fc.oneof(fc.nat(3), fc.nat(12)), reference: fc.boolean(), gap: fc.nat(2) });
  const property = fc.asyncProperty(fc.array(frame, { minLength: 40, maxLength: 80 }), (drawn) => {
    const coded = drawn
      .map((frame, i) => ({ ...frame, place: 1 + i }))
      .sort((a, b) => a.place - a.lead - b.place + b.lead);
    return expectAnnexC([{ place: 0, reference: true, gap: 0 }, ...coded]);
  });
  await fc.assert(property, { seed: 264, numRuns: 15 });
});
