import { checkedPlanes } from '@framemend/bitstream-model';
import type { Sample, SpliceCounts, SpliceFrame, SpliceOptions } from './api.js';
import { brokenChain, idrPicIdAfter, type Chain } from './copy/chain.js';
import { canStart, hasBSlices } from './copy/follow.js';
import { planAhead, planGroup, type GroupPlan } from './copy/group.js';
import { DecodingOrder } from './decoding-order.js';
import { PlanePool, isDamaged, obstacleOf, type Waiting } from './frame.js';
import { ParameterFeed } from './parameter-feed.js';
import { Recoder } from './recode/recoder.js';
import type { Stretch } from './recode/stretch.js';
import type { WrittenFrame } from './written.js';

/** A patch costs as much as an I frame. For more than this many, a stretch is the smaller. */
const MAX_PATCHES = 7;
/** Before an I frame a stretch ends at once, and so pays sooner. */
const MAX_PATCHES_BEFORE_INTRA = 2;
/** A group's frames wait as samples. From the first length on, what can be copied is; the second is never passed. */
const USUAL_GROUP = 8;
const MAX_GROUP = 64;
/** In seconds. */
const LEAST_STEP = 0.001;
/** Damage that has been gone for this many frames, with no I frame among them, was swept away by intra refresh. */
const FRAMES_TO_TRUST_REFRESH = 12;

const REFRESH_NOTICE =
  'damage ends without an I frame, so copying resumes on recoded frames; those that follow differ slightly until the next refresh';
const NO_JOINT_NOTICE =
  'some intact frames are coded again, because they are predicted from frames that could not be copied';

/** A frame, with the state of the decoding order once it had been shown. */
interface Queued extends Waiting {
  readonly endsGroup: boolean;
  readonly complete: number;
}

const needsCoding = ({ intact, writtenPoc }: Waiting): boolean => !intact && writtenPoc === undefined;

/** An I or P frame that later ones may predict from. */
const isAnchor = ({ coding }: Waiting): boolean =>
  coding !== undefined && coding.pictures[0].header.isReference && !coding.pictures.some(hasBSlices);

/**
 * Turns frames into one H.264 stream: intact ones keep their coded pictures, and the others are coded again.
 * docs/copying.md describes the joints.
 */
export class Splicer {
  private readonly recoder: Recoder;
  private readonly feed = new ParameterFeed();
  private readonly pool = new PlanePool();
  private readonly told = new Set<string>();
  private readonly tally = { copied: 0, recoded: 0 };
  /** The frames that wait to be copied, and the chain that they would go on. */
  private group: Queued[] = [];
  private chain: Chain = brokenChain();
  private stretch: Stretch | undefined;
  /** How many intact frames have been recoded since a damaged one; undefined if none has come before them. */
  private sinceDamage: number | undefined;
  private reorders = false;
  private readonly order = new DecodingOrder();
  private size: SpliceFrame['format'] | undefined;
  private latestTime = -Infinity;

  constructor(
    private readonly write: (sample: Sample) => void | Promise<void>,
    private readonly options: SpliceOptions = {},
  ) {
    this.recoder = new Recoder(options.startX264);
  }

  /** Of the samples that have been written. */
  get counts(): SpliceCounts {
    return { ...this.tally };
  }

  /** Takes the next frame in display order. */
  async add(given: SpliceFrame): Promise<void> {
    this.size ??= given.format;
    const frame = { ...given, planes: checkedPlanes(given.planes, 'the frame', this.size) };
    if (frame.planes.length === 1) throw new RangeError('the frame must have 3 planes, not 1');
    const obstacle = obstacleOf(frame);
    if (obstacle) this.tell(`${obstacle}, so it is coded again`);
    this.recoder.observe(frame);
    this.skip(frame);
    const intact = obstacle || frame.altered || isDamaged(frame) ? undefined : frame.coding;
    await this.take({ ...frame, intact, endsGroup: this.order.isClosed, complete: this.order.complete });
  }

  /** In place of `add`, for a damaged frame that is left out. */
  skip({ coding }: Pick<SpliceFrame, 'coding'>): void {
    if (coding?.order === undefined) return;
    this.order.show(coding.order);
    this.reorders ||= coding.pictures.some(hasBSlices);
  }

  /** Writes all that still waits. */
  async finish(): Promise<void> {
    while (this.group.length > 0) await this.settle();
    await this.endStretch();
  }

  /** Stops an encoder that is still running. */
  async discard(): Promise<void> {
    await this.stretch?.discard();
  }

  private async take(frame: Queued): Promise<void> {
    if (this.stretch && this.group.length === 0) {
      const chain = this.chainAfter(this.stretch, frame);
      if (!chain) return this.recode(frame);
      this.chain = chain;
    }
    const damaged = [...this.group, frame].filter(needsCoding).length;
    // Where groups never end, a frame without B slices is the best place to deal with damage.
    const isEnd = frame.intact && (frame.endsGroup || (damaged > 0 && !frame.intact.pictures.some(hasBSlices)));
    const isSpreading = damaged > MAX_PATCHES_BEFORE_INTRA && !frame.intact && isAnchor(frame);
    const settles = isEnd || isSpreading || damaged > MAX_PATCHES || this.group.length >= MAX_GROUP;
    this.group.push(settles ? frame : this.pool.keep(frame));
    if (settles) await this.settle();
    else if (damaged === 0 && this.group.length > USUAL_GROUP) await this.copyAhead(frame.complete);
  }

  /** Where copying might resume with `frame`, the chain that it would go on. */
  private chainAfter(stretch: Stretch, { intact, endsGroup }: Queued): Chain | undefined {
    if (!intact) return undefined;
    if (canStart(intact)) return brokenChain(stretch.idrPicId);
    // A B frame with no later reference takes the vectors of an earlier one, and a recoded frame has others.
    if (endsGroup && intact.pictures.some(hasBSlices)) return undefined;
    return (this.sinceDamage ?? 0) >= FRAMES_TO_TRUST_REFRESH ? stretch.standingIn(this.reorders) : undefined;
  }

  /** Writes the group, or as much of it as can be copied. The frames after that get another chance. */
  private async settle(): Promise<void> {
    const { group } = this;
    const [first] = group;
    // Frames that are shown before a written one can only be patched, however many they are.
    const owed = group.findLastIndex(({ writtenPoc }) => writtenPoc !== undefined) + 1;
    const last = group.at(-1)!.intact;
    const plan =
      planGroup(this.chain, group, last && canStart(last) ? MAX_PATCHES_BEFORE_INTRA : MAX_PATCHES) ??
      (owed > 0 ? planGroup(this.chain, group.slice(0, owed), Infinity) : undefined);
    if (!plan && !owed && this.chain.sps && first.intact && canStart(first.intact)) {
      this.chain = brokenChain(this.chain.idrPicId);
      return this.settle();
    }
    this.group = [];
    const open = group.filter(({ writtenPoc }) => writtenPoc === undefined);
    const taken = plan ? plan.steps.length : 1;
    if (!plan && !this.stretch && !group.some(needsCoding)) this.tell(NO_JOINT_NOTICE);
    await (plan ? this.copy(plan) : this.recode(open[0]));
    for (const frame of open.slice(taken)) await this.take(frame);
  }

  private async copyAhead(order: number): Promise<void> {
    const plan = planAhead(this.chain, this.group, order);
    if (!plan) return;
    this.group = plan.rest;
    await this.copy(plan);
  }

  private async copy({ steps, chain }: GroupPlan): Promise<void> {
    if (this.stretch && !steps.some((step) => step.kind === 'copy' && step.isIdr)) this.tell(REFRESH_NOTICE);
    await this.endStretch();
    this.sinceDamage = undefined;
    this.chain = chain;
    for (const step of steps) {
      const { intact, time } = step.frame;
      if (step.kind === 'patch') await this.emit(this.recoder.patch(step, chain.sps!));
      else {
        const [{ header, pictureSets: knownSets }] = intact!.pictures;
        await this.emit({ sps: header.sps, knownSets, pictures: step.pictures, time, key: step.key, isCopy: true });
      }
      this.latestTime = Math.max(this.latestTime, time);
      this.pool.giveBack(step.frame);
    }
  }

  private async recode(frame: Queued): Promise<void> {
    const previousId = this.stretch ? this.stretch.idrPicId : this.chain.idrPicId;
    if (this.stretch?.isFull) await this.endStretch();
    this.stretch ??= this.recoder.begin(frame, idrPicIdAfter(previousId));
    // A frame that was owed and could not be patched is shown late.
    await this.stretch.add({
      ...frame,
      time: (this.latestTime = frame.time > this.latestTime ? frame.time : this.latestTime + LEAST_STEP),
    });
    if (isDamaged(frame)) this.sinceDamage = 0;
    else if (this.sinceDamage !== undefined) this.sinceDamage++;
    this.pool.giveBack(frame);
  }

  private async endStretch(): Promise<void> {
    for (const frame of (await this.stretch?.finish()) ?? []) await this.emit(frame);
    this.stretch = undefined;
  }

  private async emit(frame: WrittenFrame): Promise<void> {
    await this.write(this.feed.sampleOf(frame, this.recoder.setsFor(frame.sps)));
    this.tally[frame.isCopy ? 'copied' : 'recoded']++;
  }

  private tell(message: string): void {
    if (!this.told.has(message)) this.options.onNotice?.(message);
    this.told.add(message);
  }
}
