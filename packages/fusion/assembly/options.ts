/** The settings of `fusion` that the host cannot honour merely by leaving out a picture or its vectors. */
@unmanaged
export class Options {
  constructor(
    readonly hypotheses: i32,
    readonly search: bool,
    readonly globalMotion: bool,
    readonly blend: bool,
    readonly overlap: bool,
    readonly finish: bool,
    readonly spatial: bool,
    readonly minRecognised: f64,
  ) {}
}

/** The settings of `extrapolation`. */
@unmanaged
export class SpatialOptions {
  constructor(
    readonly waves: i32,
    readonly directions: i32,
  ) {}
}
