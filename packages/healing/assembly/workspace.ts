// All that the stages of a correction share.
import { BANDS, Candidate, FEATURES } from './layout';
import { Pyramid } from './blend/pyramid';
import { Flow } from './motion/flow';
import { GapEnd } from './motion/gap';
import { Search } from './motion/search';
import { Arena } from './pictures/arena';
import { Grid } from './pictures/grid';
import { Image, Staging } from './pictures/image';
import { PADDING, Plane } from './pictures/plane';
import { Tiles } from './pictures/tiles';
import { Activations } from './blend/network';

/** What there is on one side of a picture in time. */
@unmanaged
export class Side {
  /** The nearest picture that is of use, and the way to it. */
  witness: Image | null = null;
  flow: Flow = changetype<Flow>(0);
  /** A good picture from further away. */
  still: Image | null = null;
  gapEnd: GapEnd = changetype<GapEnd>(0);

  static open(grid: Grid): Side {
    const side = grid.arena.make<Side>();
    side.flow = Flow.open(grid);
    side.gapEnd = GapEnd.open(grid);
    return side;
  }
}

@unmanaged
export class Workspace {
  grid: Grid = changetype<Grid>(0);
  staging: Staging = changetype<Staging>(0);
  /** The picture that is being corrected. */
  image: Image = changetype<Image>(0);
  earlier: Side = changetype<Side>(0);
  later: Side = changetype<Side>(0);
  tiles: Tiles = changetype<Tiles>(0);
  search: Search = changetype<Search>(0);
  /** The luma with what was carried to it, which matches a good witness better. */
  template: Plane = changetype<Plane>(0);
  /** A byte for each cell: `CellFeature.Direct`. */
  direct: usize = 0;
  /** For each tile, row of cells, and four cells: a vector for each pair of features, with two 16-bit values a lane. */
  features: usize = 0;
  activations: Activations = changetype<Activations>(0);
  /** For each tile, row of cells, band and candidate: the weights of eight cells, in 15 bits. */
  weights: usize = 0;
  private pyramids: usize = 0;

  static open(arena: Arena, mbWidth: i32, mbHeight: i32): Workspace {
    const space = arena.make<Workspace>();
    const grid = Grid.open(arena, mbWidth, mbHeight);
    const cells = grid.paddedColumns * grid.rows;
    space.grid = grid;
    space.staging = Staging.open(grid);
    space.earlier = Side.open(grid);
    space.later = Side.open(grid);
    space.tiles = Tiles.open(grid);
    space.search = arena.make<Search>();
    space.template = Plane.open<u8>(grid, 0, PADDING);
    space.direct = arena.reserve(grid.cells);
    space.features = arena.reserve(2 * FEATURES * cells);
    space.activations = Activations.open(grid);
    space.weights = arena.reserve(2 * BANDS * Candidate.COUNT * cells);
    space.pyramids = arena.reserve(4 * (Candidate.COUNT + 1));
    for (let index = 0; index <= Candidate.COUNT; index++)
      store<Pyramid>(space.pyramids + 4 * index, Pyramid.open(grid));
    return space;
  }

  /** That of a candidate. The one at `Candidate.COUNT` is for their weighted sum. */
  @inline
  pyramid(index: i32): Pyramid {
    return load<Pyramid>(this.pyramids + 4 * index);
  }

  /** In the loop there is often no later picture, and the one before the earlier witness takes its place. */
  get seesAhead(): bool {
    const later = this.later.witness;
    return later !== null && later.time > this.image.time;
  }

  isPresent(candidate: Candidate): bool {
    if (candidate === Candidate.Later) return this.later.witness !== null;
    if (candidate === Candidate.Earlier) return this.earlier.witness !== null;
    if (candidate === Candidate.StillLater) return this.later.still !== null;
    return candidate !== Candidate.StillEarlier || this.earlier.still !== null;
  }
}
