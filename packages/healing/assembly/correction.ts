// The stages of one picture's correction, in their order.
import { times } from '@framemend/kernels/assembly/lanes';
import { makeTemplate, placeCarried, placeOthers } from './blend/candidates';
import { chooseCells } from './blend/choice';
import { describe } from './blend/features';
import { carry, mixChroma, mixLuma } from './blend/mixture';
import { weigh } from './blend/weights';
import { Coding } from './layout';
import { UNKNOWN, recognisedShare } from './motion/cut';
import { LANDED, supportOf } from './motion/flow';
import { quarter } from './motion/gap';
import { refine } from './motion/search';
import { BACKWARD, CONCEALED, FORWARD, Image } from './pictures/image';
import { Plane } from './pictures/plane';
import { Side, Workspace } from './workspace';

/** An intra picture in which a smaller share of the picture before it is recognised has nothing to say about that. */
const SAME_SCENE: f32 = 0.12;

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
  side.found.copy(side.flow);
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
    side.found,
    space.examined,
    otherWitness ? other.found : null,
    otherWitness ? span / (otherWitness.time - space.image.time) : 0,
  );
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
 * The first half: motion, the choice of cells, their candidates and features. The picture has at least one witness.
 * Returns how many cells there are to change.
 */
export function examine(space: Workspace, isInGap: bool): i32 {
  findFlow(space, space.later, isInGap);
  findFlow(space, space.earlier, isInGap);
  const later = space.later.witness;
  const recognised =
    later && later.coding === Coding.I && !isInGap
      ? recognisedShare(space.search, space.image, later, space.later.flow)
      : UNKNOWN;
  if (recognised !== UNKNOWN && recognised < SAME_SCENE && space.image.coding !== Coding.B) return 0;
  chooseCells(space);
  placeCarried(space);
  if (!isInGap && space.examined.count > 0) {
    const lead = space.lead;
    searchSide(space, lead, space.image.plane(0));
    if (lead === space.later) searchSide(space, space.earlier, makeTemplate(space));
  }
  placeOthers(space);
  describe(space, recognised);
  return space.examined.count + space.carrying.count;
}

/** The second half: weights, and the change to each of `planes` planes. Chroma takes the luma's weights. */
export function correct(space: Workspace, network: usize, planes: i32, leastWeight: f32): void {
  const image = space.image;
  weigh(space, network, leastWeight);
  for (let index = 0; index < planes; index++) {
    image.change(index).clear();
    carry(space, index);
    if (index === 0) mixLuma(space);
    else mixChroma(space, index);
    image.plane(index).pad<u8>();
    image.change(index).pad<i16>();
  }
  image.isChanged = true;
  const later = space.later.witness;
  if (later) adoptMotion(space, later);
}
