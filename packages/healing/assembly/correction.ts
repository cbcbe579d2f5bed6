// The stages of one picture's correction, in their order.
import { times } from '@framemend/kernels/assembly/lanes';
import { findDirect, leadingSide, makeTemplate, placeCarried, placeStill, placeWitness } from './blend/candidates';
import { describe } from './blend/features';
import { applyMixture } from './blend/mixture';
import { weigh } from './blend/weights';
import { BANDS, Candidate } from './layout';
import { LANDED, supportOf } from './motion/flow';
import { quarter } from './motion/gap';
import { refine } from './motion/search';
import { BACKWARD, CONCEALED, FORWARD, Image } from './pictures/image';
import { Plane } from './pictures/plane';
import { Side, Workspace } from './workspace';

/** Finds the motion across a gap between the two witnesses, for the lost pictures in it. */
export function bridge(space: Workspace, earlier: Image, later: Image): void {
  quarter(earlier.plane(0), space.earlier.gapEnd.small);
  quarter(later.plane(0), space.later.gapEnd.small);
  space.earlier.gapEnd.match(space.search, earlier, space.later.gapEnd, later);
  space.later.gapEnd.match(space.search, later, space.earlier.gapEnd, earlier);
}

function findFlow(space: Workspace, side: Side, isInGap: bool): void {
  const witness = side.witness;
  if (!witness) return;
  if (isInGap) side.gapEnd.project(side.flow, space.image.time);
  else side.flow.follow(space.image, witness);
}

function searchSide(space: Workspace, side: Side, template: Plane): void {
  const witness = side.witness;
  if (!witness) return;
  const other = side === space.later ? space.earlier : space.later;
  const otherWitness = other.witness;
  const span = witness.time - space.image.time;
  space.search.between(template, witness.plane(0), span);
  refine(
    space.search,
    side.flow,
    space.tiles,
    otherWitness ? other.flow : null,
    otherWitness ? span / (otherWitness.time - space.image.time) : 0,
  );
}

/** Makes one plane of all the candidates but `Carried`, and splits all into bands. */
function placeOthers(space: Workspace, index: i32): void {
  if (space.later.witness) placeWitness(space, Candidate.Later, space.later, index);
  if (space.earlier.witness) placeWitness(space, Candidate.Earlier, space.earlier, index);
  if (space.later.still) placeStill(space, Candidate.StillLater, space.later.still, index);
  if (space.earlier.still) placeStill(space, Candidate.StillEarlier, space.earlier.still, index);
  placeStill(space, Candidate.Blank, null, index);
  for (let candidate = 0; candidate < Candidate.COUNT; candidate++) {
    if (space.isPresent(candidate)) space.pyramid(candidate).split(space.tiles, min(index, 1));
  }
  space
    .pyramid(Candidate.Blank)
    .level(BANDS - 1)
    .clear();
}

/** A concealed cell takes the motion of the later vectors that land on it, which is no guess. */
function adoptMotion(space: Workspace, later: Image): void {
  for (let number = 0; number < space.grid.cells; number++) {
    const cell = space.image.cell(number);
    const entry = space.later.flow.get(number);
    if (!cell.has(CONCEALED) || supportOf(entry) < LANDED) continue;
    cell.velocities = times(v128.shuffle<f32>(entry, entry, 0, 1, 0, 1), 1 / (later.time - space.image.time));
    cell.flags |= u16(BACKWARD | FORWARD);
  }
}

/**
 * The first half: motion, the candidates' luma, and features. The picture has at least one witness. Returns false if
 * it has no damage worth correcting.
 */
export function examine(space: Workspace, isInGap: bool): bool {
  space.tiles.cover(space.grid, space.image);
  if (space.tiles.count === 0) return false;
  findFlow(space, space.later, isInGap);
  findFlow(space, space.earlier, isInGap);
  findDirect(space);
  placeCarried(space, 0);
  if (!isInGap) {
    const lead = leadingSide(space);
    searchSide(space, lead, space.image.plane(0));
    if (lead === space.later) {
      makeTemplate(space);
      searchSide(space, space.earlier, space.template);
    } else {
      searchSide(space, space.later, space.image.plane(0));
    }
  }
  placeOthers(space, 0);
  describe(space);
  return true;
}

/** The second half: weights, and the change to each of `planes` planes. Chroma takes the luma's weights. */
export function correct(space: Workspace, network: usize, planes: i32): void {
  weigh(space, network);
  applyMixture(space, 0);
  for (let index = 1; index < planes; index++) {
    placeCarried(space, index);
    placeOthers(space, index);
    applyMixture(space, index);
  }
  space.image.isChanged = true;
  const later = space.later.witness;
  if (later) adoptMotion(space, later);
}
