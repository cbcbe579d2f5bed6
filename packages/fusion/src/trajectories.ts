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
/** Shares of a picture. With this many vectors it is enough for shallow holes; with so few it is no bridge. */
const ENOUGH_VECTORS = 0.6;
const TOO_FEW_VECTORS = 0.03;

/** Returns the share of the picture that had a vector which the rules wanted. */
function project({ kernels, memory }: Engine, role: FieldRole, source: UpcomingPicture, rules: Rules): number {
  const { macroblocks } = source;
  const table = macroblocks.targets.slice(0, MAX_TARGETS).map(rules);
  if (table.every((rule) => !rule)) return 0;
  const [state, residual, reference, vectors, rulesAddress] = new Uint32Array(memory.buffer, kernels.codedBuffers(), 5);
  new Uint8Array(memory.buffer, state).set(macroblocks.state);
  new Uint8Array(memory.buffer, residual).set(macroblocks.residual);
  new Float32Array(memory.buffer, rulesAddress, 3 * MAX_TARGETS)
    .fill(0)
    .set(table.flatMap((rule) => (rule ? [rule.support, rule.passing, rule.factor] : [0, 0, 0])));
  const lists = macroblocks.targets.some(({ time }) => time >= source.time) ? 2 : 1;
  let blocks = 0;
  for (let list = 0; list < lists; list++) {
    new Int8Array(memory.buffer, reference).set(macroblocks.reference[list]);
    new Int16Array(memory.buffer, vectors).set(macroblocks.vectors[list]);
    blocks += kernels.projectInto(role);
  }
  return blocks / (4 * macroblocks.state.length);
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
  // A later picture bridges only where it skips a reference, which is too rare to help beside a received side.
  if (!bridging || (bridging.time > picture.time && !engine.kernels.hasDeepHole())) return;
  if (project(engine, FieldRole.toAnchor, bridging, only(anchor)) < TOO_FEW_VECTORS) return;
  project(engine, FieldRole.toCurrent, bridging, only(picture));
  engine.kernels.buildBridge((anchor.time - bridging.time) / (picture.time - bridging.time));
}

/** Gives the kernels the vectors of the damaged picture and of those around it. */
export function loadTrajectories(engine: Engine, picture: UpcomingPicture, cast: Cast, pastMotion: boolean): void {
  const { anchor, other, otherAnchor, earlier, later } = cast;
  if (!cast.sameView(picture, anchor)) {
    project(engine, FieldRole.own, picture, only(anchor));
    return;
  }
  const follow = (role: FieldRole, source: UpcomingPicture): number =>
    project(engine, role, source, steadily(cast, source, picture.time, anchor.time));

  const followNearest = (role: FieldRole, [nearest, next]: readonly UpcomingPicture[]): void => {
    const covered = nearest ? follow(role, nearest) : 0;
    if (next && (covered < ENOUGH_VECTORS || engine.kernels.hasDeepHole())) follow(role, next);
  };

  follow(FieldRole.own, picture);
  if (pastMotion) followNearest(FieldRole.past, earlier);
  followNearest(FieldRole.ahead, later);
  loadBridge(engine, picture, cast);
  if (other) project(engine, FieldRole.codedDisparity, picture, only(other));
  if (other && otherAnchor) {
    project(engine, FieldRole.otherMotion, other, steadily(cast, other, other.time, otherAnchor.time));
  }
}
