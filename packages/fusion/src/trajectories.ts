import type { Macroblocks, PictureId, UpcomingPicture } from '@framemend/bitstream-model';
import { FieldRole } from '../assembly/layout.js';
import type { Cast } from './cast.js';
import { copyTo } from './job.js';
import type { Job } from './job.js';

/** What to make of the vectors into one target. See assembly/motion/projection.ts. */
interface Rule {
  readonly support: number;
  readonly passing: number;
  readonly factor: number;
}

type Rules = (target: PictureId) => Rule | undefined;
/** Adds a picture's vectors to a field. Returns the share of the picture that had one which the rules wanted. */
type Project = (role: FieldRole, source: UpcomingPicture, rules: Rules) => number;

/** A coded vector's support, just under that of one found by matching samples. */
const CODED_SUPPORT = 0.9;
const MAX_TARGETS = 128;
/** Shares of a picture. With this many vectors it is enough for shallow holes; with so few it is no bridge. */
const ENOUGH_VECTORS = 0.6;
const TOO_FEW_VECTORS = 0.03;

/** For pictures whose macroblocks are as many as these. */
function projector(job: Job, like: Macroblocks): Project {
  const { kernels, address } = job;
  const floats = new Float32Array(3 * MAX_TARGETS);
  const arrays = [like.state, like.residual, like.reference[0], like.vectors[0], floats];
  const [states, residuals, references, vectors, ruleList] = arrays.map(({ byteLength }) =>
    kernels.reserve(byteLength),
  );
  return (role, source, rules) => {
    const { macroblocks } = source;
    const table = macroblocks.targets.slice(0, MAX_TARGETS).map(rules);
    if (table.every((rule) => !rule)) return 0;
    floats.fill(0).set(table.flatMap((rule) => (rule ? [rule.support, rule.passing, rule.factor] : [0, 0, 0])));
    copyTo(job, ruleList, floats);
    copyTo(job, states, macroblocks.state);
    copyTo(job, residuals, macroblocks.residual);
    const lists = macroblocks.targets.some(({ time }) => time >= source.time) ? 2 : 1;
    let blocks = 0;
    for (let list = 0; list < lists; list++) {
      copyTo(job, references, macroblocks.reference[list]);
      copyTo(job, vectors, macroblocks.vectors[list]);
      blocks += kernels.project(address, role, states, residuals, references, vectors, ruleList);
    }
    return blocks / (4 * macroblocks.state.length);
  };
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

function loadBridge({ kernels, address }: Job, project: Project, picture: UpcomingPicture, cast: Cast): void {
  const { anchor, upcoming } = cast;
  const bridging = upcoming.slice(0, 2).find((next) => predictsFrom(next, picture) && predictsFrom(next, anchor));
  // A later picture bridges only where it skips a reference, which is too rare to help beside a received side.
  if (!bridging || (bridging.time > picture.time && !kernels.hasDeepHole(address))) return;
  if (project(FieldRole.ToAnchor, bridging, only(anchor)) < TOO_FEW_VECTORS) return;
  project(FieldRole.ToCurrent, bridging, only(picture));
  kernels.bridge(address, (anchor.time - bridging.time) / (picture.time - bridging.time));
}

/** Gives the kernels the vectors of the damaged picture and of those around it. */
export function loadTrajectories(job: Job, picture: UpcomingPicture, cast: Cast, pastMotion: boolean): void {
  const { anchor, other, otherAnchor, earlier, later } = cast;
  const project = projector(job, picture.macroblocks);
  if (!cast.sameView(picture, anchor)) {
    project(FieldRole.Own, picture, only(anchor));
    return;
  }
  const follow = (role: FieldRole, source: UpcomingPicture): number =>
    project(role, source, steadily(cast, source, picture.time, anchor.time));

  const followNearest = (role: FieldRole, [nearest, next]: readonly UpcomingPicture[]): void => {
    const covered = nearest ? follow(role, nearest) : 0;
    if (next && (covered < ENOUGH_VECTORS || job.kernels.hasDeepHole(job.address))) follow(role, next);
  };

  follow(FieldRole.Own, picture);
  if (pastMotion) followNearest(FieldRole.Past, earlier);
  followNearest(FieldRole.Ahead, later);
  loadBridge(job, project, picture, cast);
  if (other) project(FieldRole.CodedDisparity, picture, only(other));
  if (other && otherAnchor) {
    project(FieldRole.OtherMotion, other, steadily(cast, other, other.time, otherAnchor.time));
  }
}
