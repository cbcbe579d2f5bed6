import { Finisher } from './finish/finish';
import { Motion } from './motion/motion';
import { Scene } from './pictures/scene';
import { Mixer } from './weighing/mixer';

/** All that the host has loaded for the repair of one picture. It holds the address, and passes it to every call. */
@unmanaged
export class Job {
  constructor(
    readonly scene: Scene,
    readonly motion: Motion,
    readonly temporalMixer: Mixer,
    readonly spatialMixer: Mixer,
    readonly finisher: Finisher,
  ) {}
}
