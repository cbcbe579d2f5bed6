// Every scene in a few codings, before and after loss. Coded streams are kept, since coding takes longest.
import fs from 'node:fs';
import type { NalUnit } from '@framemend/bitstream-model';
import { demux } from '@framemend/transport';
import { Random } from '../random.js';
import { MONO_CODINGS, STEREO_CODINGS } from './codings.js';
import type { Coding } from './codings.js';
import { lose } from './losses.js';
import { scenes } from './scenes.js';
import type { Scene } from './scenes.js';

const CACHE = 'out/train/streams';
const CODINGS_PER_SCENE = 3;

/** One stream, or a left and a right one. */
export interface Trial {
  readonly name: string;
  readonly intact: NalUnit[][];
  readonly damaged: NalUnit[][];
  readonly isLive: boolean;
  /** For whatever else is left to chance in this trial. */
  readonly random: Random;
}

/** Which of the scenes a process takes: those whose number leaves `part` when divided by `parts`. */
export interface Share {
  readonly part: number;
  readonly parts: number;
}

function codingsOf({ kind }: Scene, index: number): Coding[] {
  if (kind === 'stereo') return STEREO_CODINGS;
  return Array.from(
    { length: CODINGS_PER_SCENE },
    (_, turn) => MONO_CODINGS[(index * CODINGS_PER_SCENE + turn) % MONO_CODINGS.length],
  );
}

/** The files of each coding of a scene. */
function encoded(scene: Scene, codings: readonly Coding[], random: Random): string[][] {
  const folder = `${CACHE}/${scene.name}`;
  const filesIn = (place: string, { name }: Coding): string[] => [0, 1].map((view) => `${place}/${name}-${view}`);
  if (!fs.existsSync(folder)) {
    const unfinished = `${folder}.part`;
    fs.rmSync(unfinished, { recursive: true, force: true });
    fs.mkdirSync(unfinished, { recursive: true });
    const views = scene.render();
    for (const coding of codings) coding.encode(views, filesIn(unfinished, coding), random);
    fs.renameSync(unfinished, folder);
  }
  return codings.map((coding) => filesIn(folder, coding).filter((file) => fs.existsSync(file)));
}

async function unitsOf(file: string): Promise<NalUnit[]> {
  const units: NalUnit[] = [];
  for await (const batch of demux(fs.readFileSync(file)).units) units.push(...batch);
  return units;
}

/** The losses depend on `seed`. */
export async function* trials(seed: number, { part, parts }: Share): AsyncGenerator<Trial> {
  for (const [index, scene] of scenes().entries()) {
    if (index % parts !== part) continue;
    const codings = codingsOf(scene, index);
    for (const [turn, files] of encoded(scene, codings, new Random(index)).entries()) {
      const coding = codings[turn];
      const random = new Random(10_000 * seed + CODINGS_PER_SCENE * index + turn);
      const intact = await Promise.all(files.map(unitsOf));
      const damaged = intact.map((units) => lose(units, coding.loss(random)));
      yield { name: `${scene.name} ${coding.name}`, intact, damaged, isLive: random.chance(coding.live), random };
    }
  }
}
