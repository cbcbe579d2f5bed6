import { MAX_CLOCK_STEP } from '../clock.js';
import { Timeline, ivfFrame, ivfHeader } from './ivf.js';
import { reserveDestination, type Destination } from './destination.js';
import { soundArguments, videoArguments, type Muxer, type Sound, type SoundCoding } from './ffmpeg-arguments.js';
import { FilledOutages } from './filled-outages.js';
import { findFfmpeg, probe, type Abilities } from './ffmpeg-probe.js';
import { startFfmpeg, type FfmpegProcess } from './ffmpeg-process.js';
import type { TimedFrame, VideoOutput, VideoOutputOptions } from './video-output.js';

/** What to try in turn, and what the user is told if it is the one that works. */
const SOUND_ATTEMPTS: readonly (readonly [SoundCoding, string?])[] = [
  ['copy'],
  ['convert', 'the sound could not be copied as it is, and was converted to AAC'],
  ['none', 'the sound could not be read, and was left out'],
];

/**
 * Encodes the frames with an installed FFmpeg. The input's sound is added in a second pass, because it is as
 * damaged as the video, and a packet that FFmpeg rejects must not cost the repair.
 */
export class FfmpegOutput implements VideoOutput {
  private readonly abilities: Abilities;
  private readonly destination: Destination;
  private timeline = new Timeline(MAX_CLOCK_STEP);
  private ffmpeg: FfmpegProcess | undefined;
  private readonly outages = new FilledOutages();
  /** The sound to add, and the file that holds the video until then. */
  private pending: { readonly sound: Sound; readonly silent: Destination } | undefined;

  constructor(
    private readonly target: string,
    private readonly muxer: Muxer,
    private readonly options: VideoOutputOptions,
  ) {
    this.abilities = findFfmpeg(target);
    this.destination = reserveDestination(target, options.inputs ?? []);
  }

  async write(frame: TimedFrame): Promise<void> {
    this.outages.note(frame);
    const ffmpeg = this.ffmpeg ?? (await this.begin(frame));
    await ffmpeg.write(ivfFrame(frame.planes, this.timeline.next(frame.pts, frame.format)));
  }

  async finish(): Promise<void> {
    await this.ffmpeg?.finish();
    if (this.pending) await this.addSound(this.pending.silent.path, this.pending.sound);
    this.pending?.silent.discard();
    this.destination.commit();
  }

  async discard(): Promise<void> {
    await this.ffmpeg?.kill();
    this.pending?.silent.discard();
    this.destination.discard();
  }

  private async begin({ format, pts }: TimedFrame): Promise<FfmpegProcess> {
    const source = this.options.sound?.();
    const found = source && probe(source.path, source.program);
    if (found && !found.clockMayJump) this.timeline = new Timeline(Infinity);
    if (source && found?.sounds.length) {
      const sound = { ...found, path: source.path, firstPts: pts ?? found.start };
      this.pending = { sound, silent: reserveDestination(`${this.target}.silent`, []) };
    }
    const args = ['-f', 'ivf', '-i', 'pipe:0', ...videoArguments(format, found?.rotation ?? 0, this.abilities)];
    const [muxer, { path }] = this.pending ? ['mp4', this.pending.silent] : [this.muxer, this.destination];
    this.ffmpeg = startFfmpeg([...args, '-f', muxer, `file:${path}`], this.target);
    await this.ffmpeg.write(ivfHeader(format));
    return this.ffmpeg;
  }

  private async addSound(video: string, sound: Sound): Promise<void> {
    for (const [coding, notice] of SOUND_ATTEMPTS) {
      const inputs = ['-f', 'mp4', '-i', `file:${video}`, ...soundArguments(sound, coding), ...this.outages.flags];
      this.ffmpeg = startFfmpeg([...inputs, '-f', this.muxer, `file:${this.destination.path}`], this.target);
      try {
        await this.ffmpeg.finish();
        return notice ? this.options.onNotice?.(notice) : undefined;
      } catch (error) {
        if (coding === 'none') throw error;
      }
    }
  }
}
