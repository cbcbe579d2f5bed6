// What the kernels, their host and the training tools must agree on. All three import this.

/** What a picture could be replaced by. Each is held as its difference from the picture. */
export enum Candidate {
  /** The picture, plus the corrections of the pictures that share its error. */
  Carried,
  /** The two witnesses, moved to this instant. */
  Later,
  Earlier,
  /** Good pictures from further away, unmoved: what a fixed camera sees when nothing is in the way. */
  StillLater,
  StillEarlier,
  /** Nothing, which softens the picture. It has no coarsest band. */
  Blank,
  COUNT,
}

/** Octaves, from single samples to the means of cells. */
export const BANDS = 4;
/** All decisions are made for cells of this many luma samples a side. */
export const CELL_SIZE = 8;
/** Cells are worked on in tiles of this many across and down. */
export const TILE_COLUMNS = 8;
export const TILE_ROWS = 2;
export const TILE_CELLS = TILE_COLUMNS * TILE_ROWS;

/** What the network is told about the way to one witness, and about the cell that it leads to. */
export enum WitnessFeature {
  Present,
  Distance,
  Support,
  Speed,
  Roughness,
  MovedBySearch,
  Error,
  ErrorBefore,
  Intra,
  Concealed,
  Residual,
  StillError,
  StillDistance,
  COUNT,
}

/** What it is told about a cell itself. */
export enum CellFeature {
  Error,
  Damaged,
  Concealed,
  Intra,
  Residual,
  Streak,
  Qp,
  /** How much the motion to the two witnesses differs. */
  Bend,
  /** `Carried` is a witness itself, moved as the vectors around suggest, since there was no correction to carry. */
  Direct,
  InB,
  InI,
  InLost,
  COUNT,
}

/** Means over the whole picture, which tell a scene cut from damage. */
export enum PictureFeature {
  LaterDetail,
  LaterLevel,
  EarlierLevel,
  StillsApart,
  COUNT,
}

export const PAIRS = (Candidate.COUNT * (Candidate.COUNT - 1)) / 2;

// Where each group lies among a cell's features. First come the powers of each candidate in each band, then those of
// each pair's difference: in the two fine bands together, and in the two coarse ones.
export const POWER_FEATURES = 0;
export const PAIR_FEATURES = POWER_FEATURES + Candidate.COUNT * BANDS;
export const CELL_FEATURES = PAIR_FEATURES + 2 * PAIRS;
export const EARLIER_FEATURES = CELL_FEATURES + CellFeature.COUNT;
export const LATER_FEATURES = EARLIER_FEATURES + WitnessFeature.COUNT;
export const PICTURE_FEATURES = LATER_FEATURES + WitnessFeature.COUNT;
/** An even number. */
export const FEATURES = (PICTURE_FEATURES + PictureFeature.COUNT + 1) & ~1;

/**
 * The network gives this many numbers for each band: the score of the picture as it is, then that of each candidate.
 * The last one of the first band is log2 of 1 + the mean squared error that it expects to be left.
 */
export const OUTPUTS_PER_BAND = 8;
export const ERROR_OUTPUT = OUTPUTS_PER_BAND - 1;
/** The units of every layer. */
export const WIDTH = 32;
/** How many times the network halves the grid of cells to look further around. */
export const SCALES = 3;

/** Fractional bits of features, and of differences between samples. */
export const VALUE_BITS = 8;
export const SIGNAL_BITS = 4;

/** How a picture was coded, and how it is to be corrected. */
export enum Coding {
  I,
  P,
  B,
  Lost,
}
export const MAX_TARGETS = 128;
