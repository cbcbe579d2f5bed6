import type { PictureId, UpcomingPicture } from '@framemend/bitstream-model';
import type { Cast } from './cast.js';
import { FieldRole } from './kernels.js';
import type { Engine } from './kernels.js';

/** What to make of the vectors into one target. See `CodedVectors` in assembly/motion.ts. */
interface Rule {
  readonly support: number;
  readonly passing: number;
  readonly factor: number;
}

type Rules = (target: PictureId) => Rule | undefined;

/** A coded vector's support, just under that of one found by matching samples. */
const CODED_SUPPORT = 0.9;
const MAX_TARGETS = 128;

function project({ kernels, memory }: Engine, role: FieldRole, { macroblocks }: UpcomingPicture, rules: Rules): void {
  const table = macroblocks.targets.slice(0, MAX_TARGETS).map(rules);
  if (table.every((rule) => !rule)) return;
  const [state, reference, vectors, rulesAddress] = new Uint32Array(memory.buffer, kernels.codedBuffers(), 4);
  new Uint8Array(memory.buffer, state).set(macroblocks.state);
  new Float32Array(memory.buffer, rulesAddress, 3 * MAX_TARGETS)
    .fill(0)
    .set(table.flatMap((rule) => (rule ? [rule.support, rule.passing, rule.factor] : [0, 0, 0])));
  for (const list of [0, 1] as const) {
    new Int8Array(memory.buffer, reference).set(macroblocks.reference[list]);
    new Int16Array(memory.buffer, vectors).set(macroblocks.vectors[list]);
    kernels.projectInto(role);
  }
}

/**
 * Takes blocks of `source` to move steadily, and asks for their displacement from the instant `from` to `to`. The
 * more their vector's span of time overlaps that one, the more support it has.
 */
function steadily(cast: Cast, source: PictureId, from: number, to: number): Rules {
  return (target) => {
    const span = target.time - source.time;
    if (span === 0 || !cast.sameView(source, target)) return undefined;
    const apart = Math.abs(source.time + target.time - from - to) / 2 / Math.abs(to - from);
    const support = CODED_SUPPORT / (1 + apart / 2) ** 2;
    return { support, passing: (from - source.time) / span, factor: (to - from) / span };
  };
}

function only(wanted: PictureId): Rules {
  return ({ time, view }) =>
    time === wanted.time && view === wanted.view ? { support: CODED_SUPPORT, passing: 0, factor: 1 } : undefined;
}

const predictsFrom = ({ macroblocks }: UpcomingPicture, wanted: PictureId): boolean =>
  macroblocks.targets.some(only(wanted));

function loadBridge(engine: Engine, picture: UpcomingPicture, cast: Cast): void {
  const { anchor, upcoming } = cast;
  const bridging = upcoming.slice(0, 2).find((next) => predictsFrom(next, picture) && predictsFrom(next, anchor));
  if (!bridging) return;
  project(engine, FieldRole.toCurrent, bridging, only(picture));
  project(engine, FieldRole.toAnchor, bridging, only(anchor));
  engine.kernels.buildBridge((anchor.time - bridging.time) / (picture.time - bridging.time));
}

/** Gives the kernels the vectors of the damaged picture and of those around it. */
export function loadTrajectories(engine: Engine, picture: UpcomingPicture, cast: Cast, pastMotion: boolean): void {
  const { anchor, other, otherAnchor, earlier, later } = cast;
  if (!cast.sameView(picture, anchor)) {
    project(engine, FieldRole.own, picture, only(anchor));
    return;
  }
  const follow = (role: FieldRole, source: UpcomingPicture): void =>
    project(engine, role, source, steadily(cast, source, picture.time, anchor.time));

  follow(FieldRole.own, picture);
  if (pastMotion) for (const source of earlier.slice(0, 2)) follow(FieldRole.past, source);
  for (const source of later.slice(0, 2)) follow(FieldRole.ahead, source);
  loadBridge(engine, picture, cast);
  if (other) project(engine, FieldRole.codedDisparity, picture, only(other));
  if (other && otherAnchor) {
    project(engine, FieldRole.otherMotion, other, steadily(cast, other, other.time, otherAnchor.time));
  }
}
