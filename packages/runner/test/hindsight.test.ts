import { createMacroblocks, createPlane } from '@framemend/bitstream-model';
import { createRegistry } from '@framemend/registry';
import { describe, expect, it } from 'vitest';
import { sceneOf } from '../../../tools/testing/scenes.js';
import { repair, withHindsight } from '../src/index.js';

const plugin = (kind, run) => ({ kind, name: 'mine', summary: '', parameters: {}, heal: run, correct: run });
const pipelinesOf = (key, kind, run) =>
  createRegistry(plugin(kind, run)).parse({ default: [], [key]: [{ use: 'mine' }] }).right;

/**
 * A frame for each letter: `.` is undamaged, `p` inherits damage, `I` is an intra frame that lost one of its ten
 * macroblocks, `w` is undamaged and of another size, and `!` is an error. All share one buffer, whose first sample is their number.
 */
async function* decoded(letters, log, format = {}) {
  const samples = new Uint8Array(2560);
  for (const [time, letter] of [...letters].entries()) {
    if (letter === '!') throw new Error('broken');
    const planesIn = (data) => [letter === 'w' ? createPlane(80, 32, data) : createPlane(160, 16, data)];
    const picture = { type: letter === 'I' ? 'I' : 'P', mbWidth: 10, mbHeight: 1, lostMacroblocks: +(letter === 'I') };
    const keep = (allocate) => {
      const planes = planesIn(allocate(samples.length).fill(time));
      return {
        planes,
        pictures: [{ time, view: 0, type: picture.type, planes, macroblocks: createMacroblocks(10, 1) }],
      };
    };
    log.push(`in ${time}`);
    yield {
      format: { fieldOrder: 'progressive', ...format },
      views: [{ planes: planesIn(samples.fill(time)), inheritsDamage: letter === 'p', pictures: [picture], keep }],
    };
  }
}

/** The corrector adds 100 to what it is given. Returns all that happened, in order. */
async function run(letters, window, format, log = []) {
  const times = (pictures) => pictures.map(({ time }) => time).join('');
  const correct = ({ before, pictures, after }) => {
    log.push(`correct ${times(before ? [before] : [])}|${times(pictures)}|${times(after)}`);
    for (const { planes } of pictures) planes[0].data[0] += 100;
    return pictures;
  };
  const frames = withHindsight(decoded(letters, log, format), pipelinesOf('output', 'corrector', correct), window);
  for await (const { views } of frames)
    log.push(`out ${views[0].planes[0].data[0]}${[...(views[0].correctors ?? [])]}`);
  return log.join(', ');
}

describe('hindsight', () => {
  it('holds damaged frames until an undamaged one comes, which itself waits for nothing', async () => {
    expect(await run('..pp..')).toBe(
      'in 0, out 0, in 1, out 1, in 2, in 3, in 4, correct 1|23|4, out 102mine, out 103mine, out 4, in 5, out 5',
    );
  });

  it('takes an intra frame that lost little for a witness, and then holds that', async () => {
    expect(await run('pIp')).toBe(
      'in 0, in 1, correct |0|1, out 100mine, in 2, correct 0|12|, out 101mine, out 102mine',
    );
  });

  it('never holds more than its window', async () => {
    const log = await run('.pppppp', 4);
    expect(log).toContain(
      'in 4, in 5, correct 0|1|2345, out 101mine, in 6, correct 1|2|3456, out 102mine, correct 2|3456|',
    );
  });

  it('does nothing with a window of 0', async () => {
    expect(await run('.p.', 0)).toBe('in 0, out 0, in 1, out 1, in 2, out 2');
  });

  it('keeps pictures of different sizes apart', async () => {
    expect(await run('.pwp')).toBe(
      'in 0, out 0, in 1, in 2, correct 0|1|, out 101mine, out 2, in 3, correct |3|, out 103mine',
    );
  });

  it('keeps views apart that come in alternate frames', async () => {
    expect(await run('.pppp.', undefined, { packing: 'frames' })).toContain('correct 0|24|, correct |13|5');
  });

  it('lets the frames out that came before an error', async () => {
    const log = [];
    await expect(run('.p!', undefined, {}, log)).rejects.toThrow('broken');
    expect(log.at(-1)).toBe('out 101mine');
  });

  it.each([
    [() => true, 'corrector "mine" returned true, not a list of pictures'],
    [() => [].at(0).time, 'corrector "mine" threw: Cannot read'],
  ])('names a corrector that fails: %#', async (correct, message) => {
    await expect(withHindsight(decoded('p.', []), pipelinesOf('output', 'corrector', correct)).next()).rejects.toThrow(
      message,
    );
  });
});

describe('a healer', () => {
  it('runs once the holes are filled, and only where damage is inherited', () => {
    const states = [];
    const pipelines = pipelinesOf(
      'inherited',
      'healer',
      ({ picture }) => states.push(picture.macroblocks.state[4]) > 0,
    );
    const [plain, inheriting] = [0, 1].map(() => sceneOf(() => 9));
    inheriting.picture.macroblocks.inherited[0] = 3;
    expect([plain, inheriting].map((scene) => repair(scene, pipelines).healers)).toEqual([[], ['mine']]);
    expect(states).toEqual([2]);
  });
});

it('counts for how many pictures in a row a macroblock has been lost', () => {
  const scene = sceneOf(() => 9, undefined, [{ shade: () => 9 }]);
  scene.references[0].macroblocks.streak.fill(6);
  repair(scene, createRegistry().parse({ default: [] }).right);
  expect([...scene.picture.macroblocks.streak]).toEqual([0, 0, 0, 0, 7, 0, 0, 0, 0]);
});
