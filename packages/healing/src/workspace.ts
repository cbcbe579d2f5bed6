// Moves pictures into the kernels' memory, has them corrected there, and brings them back.
import { copyPlane } from '@framemend/bitstream-model';
import type { OutputPicture, Picture, PictureId, Plane } from '@framemend/bitstream-model';
import { Coding, MAX_TARGETS } from '../assembly/layout.js';
import { sharedEngine } from './kernels.js';
import type { Address, Engine } from './kernels.js';
import type { Timing } from './timing.js';

const CODINGS = { I: Coding.I, P: Coding.P, B: Coding.B, lost: Coding.Lost } as const;
/** A bottom field lies this many of its lines below the top field. */
const FIELD_OFFSET = 0.5;
/** The mean squared error of damaged blocks in a picture that has no estimates. */
const UNKNOWN_ERROR = 100;
/** Smaller weights are dropped. They gain nothing in one picture, and over many they add up to harm. */
const LEAST_WEIGHT = 0.05;

/** The pictures that a correction draws on. `Candidate` in assembly/layout.ts says what each is for. */
export interface Witnesses {
  readonly earlier?: OutputPicture;
  readonly later?: OutputPicture;
  readonly stillEarlier?: OutputPicture;
  readonly stillLater?: OutputPicture;
}

/** Is shown each picture when its features are ready. Training records them; to save its time, chroma stays as it is. */
export type Observer = (picture: OutputPicture, workspace: Workspace, witnesses: Witnesses) => void;

/** For pictures of one size. Opening one ends the last. */
export class Workspace {
  readonly engine: Engine = sharedEngine();
  readonly address: Address;
  private readonly images = new Map<OutputPicture, Address>();
  private readonly free: Address[] = [];

  constructor(
    { macroblocks }: Picture,
    private readonly timing: Timing,
    private readonly network: keyof Engine['networks'],
    private readonly observer?: Observer,
  ) {
    this.address = this.engine.kernels.openWorkspace(
      this.engine.arena,
      macroblocks.width,
      macroblocks.height,
      network === 'hindsight',
    );
  }

  /** Corrects the kernels' copy of a picture, and returns whether there was anything to correct. */
  correct(picture: OutputPicture, witnesses: Witnesses, isInGap = false): boolean {
    const { earlier, later, stillEarlier, stillLater } = witnesses;
    const { kernels, networks } = this.engine;
    if (!earlier && !later) return false;
    const [own, before, after, first, last] = [picture, earlier, later, stillEarlier, stillLater].map((each) =>
      each ? this.imageOf(each) : 0,
    );
    kernels.cast(this.address, own, before, after, first, last);
    if (!kernels.examine(this.address, isInGap)) return false;
    this.observer?.(picture, this, witnesses);
    kernels.correct(this.address, networks[this.network], this.observer ? 1 : picture.planes.length, LEAST_WEIGHT);
    return true;
  }

  /** Finds the motion between two pictures, for corrections in the gap between them. */
  bridge(earlier: OutputPicture, later: OutputPicture): void {
    this.engine.kernels.bridge(this.address, this.imageOf(earlier), this.imageOf(later));
  }

  /** Gives a picture the samples and expected errors of its corrected copy. */
  writeBack(picture: OutputPicture): void {
    const { kernels, memory } = this.engine;
    const image = this.imageOf(picture);
    picture.planes.forEach((plane, index) => copyPlane(this.planeIn(image, index, plane), plane));
    const { expectedError } = picture.macroblocks;
    kernels.giveErrors(this.address, image);
    expectedError?.set(new Float32Array(memory.buffer, this.staging().expectedError, expectedError.length));
  }

  /** Frees the copies of all other pictures. */
  keepOnly(needed: readonly (OutputPicture | undefined)[]): void {
    for (const [picture, image] of this.images) {
      if (needed.includes(picture)) continue;
      this.images.delete(picture);
      this.free.push(image);
    }
  }

  /** The kernels' copy, which is made on first use. */
  imageOf(picture: OutputPicture): Address {
    let image = this.images.get(picture);
    if (image === undefined) {
      image = this.free.pop() ?? this.engine.kernels.openImage(this.address);
      this.images.set(picture, image);
      this.load(picture, image);
    }
    return image;
  }

  private planeIn(image: Address, index: number, { width, height }: Plane): Plane {
    const { kernels, memory } = this.engine;
    const [origin, stride] = new Uint32Array(memory.buffer, kernels.planeOf(image, index) >>> 0, 2);
    return { data: new Uint8Array(memory.buffer, origin, height * stride), width, height, stride };
  }

  private staging(): Record<
    'state' | 'inherited' | 'residual' | 'qp' | 'streak' | 'expectedError' | 'reference' | 'vectors' | 'targets',
    Address
  > {
    const { kernels, memory } = this.engine;
    const [state, inherited, residual, qp, streak, expectedError, reference, vectors, targets] = new Uint32Array(
      memory.buffer,
      kernels.stagingOf(this.address),
      9,
    );
    return { state, inherited, residual, qp, streak, expectedError, reference, vectors, targets };
  }

  private load(picture: OutputPicture, image: Address): void {
    const { kernels, memory } = this.engine;
    const { framesTo, sameView } = this.timing;
    const { macroblocks } = picture;
    const count = macroblocks.state.length;
    const staging = this.staging();
    const bytes = new Uint8Array(memory.buffer);
    picture.planes.forEach((plane, index) => copyPlane(plane, this.planeIn(image, index, plane)));
    for (const name of ['state', 'inherited', 'residual', 'qp', 'streak'] as const)
      bytes.set(macroblocks[name] ?? new Uint8Array(count), staging[name]);
    new Float32Array(memory.buffer, staging.expectedError).set(
      macroblocks.expectedError ?? new Float32Array(4 * count).fill(UNKNOWN_ERROR),
    );
    kernels.takeImage(this.address, image, framesTo(picture), CODINGS[picture.type]);

    const lowness = ({ field }: PictureId): number => (field === 'bottom' ? FIELD_OFFSET : 0);
    const spans = macroblocks.targets
      .slice(0, MAX_TARGETS)
      .flatMap((target) => [
        sameView(picture, target) ? framesTo(target) - framesTo(picture) : 0,
        lowness(picture) - lowness(target),
      ]);
    new Float32Array(memory.buffer, staging.targets, 2 * MAX_TARGETS).fill(0).set(spans);
    for (let list = picture.type === 'B' ? 1 : 0; list >= 0; list--) {
      new Int8Array(memory.buffer, staging.reference).set(macroblocks.reference[list]);
      new Int16Array(memory.buffer, staging.vectors).set(macroblocks.vectors[list]);
      kernels.takeVectors(this.address, image);
    }
  }
}
