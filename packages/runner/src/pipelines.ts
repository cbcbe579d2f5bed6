// What the runner is told to do. A registry makes it from a config.
import type { Hole, HoleOrder, OutputPicture, PictureType, Scene, Stretch } from '@framemend/bitstream-model';
import type { MacroblockClass } from './classes.js';

/** A plug-in's function with its settings filled in. */
export interface Bound<Result, Subject = Hole> {
  readonly name: string;
  readonly run: (subject: Subject) => Result;
}

/** A step that is ready to run. */
export interface BoundStep extends Bound<boolean> {
  readonly pictures: readonly PictureType[];
  readonly filtered: boolean;
}

/** A checked config, as the runner takes it. `Class` is what its holes may be classed as. */
export interface Pipelines<Class extends string = MacroblockClass> {
  readonly classifier: Bound<Class>;
  /** Those of the classifier, and `lostPicture`. Default: `macroblockClasses`. */
  readonly classes?: readonly Class[];
  readonly order: HoleOrder;
  readonly filter?: Bound<void>;
  /** By class. A standard class that the classifier lacks has an empty list. */
  readonly steps: Readonly<Record<MacroblockClass | Class, readonly BoundStep[]>>;
  readonly inherited?: readonly Bound<boolean, Scene>[];
  readonly output?: readonly Bound<readonly OutputPicture[], Stretch>[];
  /** A line for each part of the config that is valid but has no effect. */
  readonly warnings?: readonly string[];
}
