// What the three networks see and what the finish may add, in the order of their weights. The kernels, the host and
// the training tools all import this, so it is plain TypeScript. A feature has a value for each quadrant of a
// macroblock, which it describes as if it were the top left one, so that one network serves all four. Errors and
// distances are logarithms.

/** How well a hypothesis's margin fits the samples around the hole. A group in both kinds of hypothesis. */
export enum BorderError {
  /** In the one line above the quadrant, and the same without its mean. */
  Edge,
  EdgeShape,
  /** In the 4x4 blocks that touch the quadrant. The outer ones are at the macroblock's corner. */
  OuterRowBlock,
  InnerRowBlock,
  OuterColumnBlock,
  InnerColumnBlock,
  CornerBlock,
  /** In the 8x8 blocks above and beside the quadrant. */
  Row,
  Column,
  /** Along the macroblock's other quadrants. */
  RowBeside,
  ColumnOpposite,
  RowOpposite,
  ColumnBeside,
  AllSides,
  Count,
}

/** Which macroblocks around a quadrant have samples. A group in both kinds of hole. */
export enum Neighbourhood {
  Row,
  Column,
  Corner,
  RowOpposite,
  ColumnBeside,
  Count,
}

/** Of a hypothesis from other pictures. Those before `Detail` are errors, less the least among the hypotheses. */
export enum TemporalFeature {
  BorderErrors,
  /** Against the remaining reference, along the same straight path. */
  TwinError = BorderErrors + BorderError.Count,
  /** How well its motion would do in the other view, and how much it resembles that view. */
  OtherMotionError,
  OtherViewError,
  /** Against the mean of all hypotheses. */
  MeanError,
  Detail,
  /** How far its motion is from the neighbours' coded vectors, from standing still, and from each field. */
  FromCodedRow,
  FromCodedColumn,
  FromStill,
  FromOwn,
  FromPast,
  FromAhead,
  FromBridge,
  FromCarried,
  FromBest,
  FromCamera,
  FromDrifted,
  /** How many hypotheses move much as it does. */
  Company,
  /** How damaged the samples are that it copies. */
  Damage,
  SourceError,
  /** Whether it has no motion where both references show the same detail. */
  IsStill,
  IsSecond,
  IsOtherView,
  IsBothViews,
  /** Whether its quadrants have one vector. */
  IsUniform,
  Count,
}

/** Of a hole that is filled from other pictures. */
export enum TemporalHoleFeature {
  /** The least of each error of `TemporalFeature`. */
  LeastErrors,
  Neighbours = LeastErrors + TemporalFeature.Detail,
  HasCodedRow = Neighbours + Neighbourhood.Count,
  HasCodedColumn,
  OwnSupport,
  PastSupport,
  AheadSupport,
  BridgeSupport,
  CarriedSupport,
  DisparitySupport,
  HasOwn,
  HasPast,
  HasAhead,
  HasBridge,
  HasSecond,
  IsBetweenReferences,
  IsIntra,
  SecondDistance,
  AnchorDistance,
  Hypotheses,
  Qp,
  CameraFit,
  DriftedFit,
  /** For how many pictures in a row the anchor has been a guess here. */
  Streak,
  /** How far the motion of earlier pictures is from that of later ones, and from the motion a macroblock away. */
  PastToAhead,
  Roughness,
  Count,
}

/** Of a hypothesis from the picture itself. Those before `Detail` are errors, less the least among the directions. */
export enum SpatialFeature {
  BorderErrors,
  /** Between the two ends of a direction's lines. */
  EndError = BorderErrors + BorderError.Count,
  /** Against the waves that were fitted around the quadrant. */
  WavesError,
  /** Against the mean of all hypotheses. */
  MeanError,
  Detail,
  /** To the ends of a direction's lines. */
  EndDistance,
  /** Of twice a direction's angle. */
  Cosine,
  Sine,
  /** The difference to the smooth surface, and to the next hypothesis. */
  FromSmooth,
  FromNext,
  /** Whether it is the waves that were fitted around this quadrant, the one beside it, or the one opposite. */
  IsHome,
  IsHomeBeside,
  IsHomeOpposite,
  IsDirection,
  IsSmooth,
  Count,
}

/** Of a hole that is filled from the picture itself. */
export enum SpatialHoleFeature {
  /** The least of each error of `SpatialFeature`. */
  LeastErrors,
  Neighbours = LeastErrors + SpatialFeature.Detail,
  Count = Neighbours + Neighbourhood.Count,
}

/** The signals that the finish adds to a blend, each in some measure. Chroma gets those before `Offset`. */
export enum Correction {
  /** What each of three degrees of blur changes. */
  SlightBlur,
  MediumBlur,
  StrongBlur,
  /** The mismatch along the sides, spread to three depths. */
  ShallowSpread,
  MediumSpread,
  DeepSpread,
  /** Towards the sides' samples. */
  Pull,
  /** The mismatch along all received sides of the picture, interpolated: a change of exposure, as a rule. */
  Offset,
  /** Blur across minus blur down, for motion that is uncertain along one axis. */
  Smear,
  /**
   * The difference to the second reference, smoothed and then the rest. Adding it lessens noise; subtracting it
   * continues a change.
   */
  Trend,
  Grain,
  /** The difference to the hole's extrapolation from the picture itself. */
  Spatial,
  Count,
}

/** Of a blended hole. Those before `Powers` are its summary, which is noted while its hypotheses are at hand. */
export enum FinishFeature {
  /** Each `TemporalHoleFeature`. */
  Hole,
  /** The weighted mean of each `TemporalFeature`. */
  MeanHypothesis = Hole + TemporalHoleFeature.Count,
  /** How much the hypotheses disagree: in the quadrant's samples, in the macroblock's, and in their motion. */
  Variance = MeanHypothesis + TemporalFeature.Count,
  MacroblockVariance,
  SpreadAcross,
  SpreadDown,
  /** The mean square of each `Correction`. */
  Powers,
  Count = Powers + Correction.Count,
}

// A layer takes its inputs in pairs, so an odd list ends with a feature that is always 0.
export const TEMPORAL_INPUTS = (TemporalFeature.Count + 1) & ~1;
export const TEMPORAL_HOLE_INPUTS = (TemporalHoleFeature.Count + 1) & ~1;
export const SPATIAL_INPUTS = (SpatialFeature.Count + 1) & ~1;
export const SPATIAL_HOLE_INPUTS = (SpatialHoleFeature.Count + 1) & ~1;
export const SUMMARY_INPUTS = (FinishFeature.Powers + 1) & ~1;
export const FINISH_INPUTS = (FinishFeature.Count + 1) & ~1;

/** A network answers for each of a quadrant's 4x4 blocks: in raster order, the first at the macroblock's corner. */
export const NODES = 4;
// A layer gives its outputs in eights.
export const MIXER_OUTPUTS = (NODES + 7) & ~7;
/** After the gains, the finish says what it expects to leave: log2 of 1 + the quadrant's mean squared error. */
export const ERROR_OUTPUT = Correction.Count * NODES;
export const FINISH_OUTPUTS = (ERROR_OUTPUT + 1 + 7) & ~7;
