// Calls to the host, which shows their arguments to an observer if there is one. See src/observer.ts.
import { MixerRole } from './layout';

export declare function showHypotheses(
  mixer: MixerRole,
  mbX: i32,
  mbY: i32,
  surroundings: usize,
  holeFeatures: usize,
  count: i32,
  features: usize,
  patches: usize,
): void;

export declare function showFinish(mbX: i32, mbY: i32, surroundings: usize, inputs: usize, signals: usize): void;
