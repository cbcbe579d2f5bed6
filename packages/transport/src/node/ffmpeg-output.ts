import { InputError } from '@framemend/bitstream-model';
import { MAX_CLOCK_STEP } from '../clock.js';
import { reserveDestination, type Destination } from './destination.js';
import { soundArguments, videoArguments, type Muxer, type Sound, type SoundCoding } from './ffmpeg-arguments.js';
import { FilledOutages } from './filled-outages.js';
import { findFfmpeg, probe, type Abilities } from './ffmpeg-probe.js';
import { isOutOfRoom, startFfmpeg, type FfmpegProcess } from './ffmpeg-process.js';
import { Timeline } from './output-timeline.js';
import { matroskaFrame, matroskaHeader } from './raw-matroska.js';
import { pidChangeOf, withFragmentsMended } from './sound-source.js';
import { explain } from './system-error.js';
import type { TimedFrame, VideoOutput, VideoOutputOptions } from './video-output.js';
import { isWhole } from './whole-file.js';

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
  private readonly scratch: Destination[] = [];
  private timeline = new Timeline(MAX_CLOCK_STEP);
  private ffmpeg: FfmpegProcess | undefined;
  private readonly outages = new FilledOutages();
  /** The sound to add, and the file that holds the video until then. */
  private pending: { readonly sound: Sound; readonly silent: string } | undefined;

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
    await ffmpeg.write(matroskaFrame(frame.planes, this.timeline.next(frame.pts, frame.format)));
  }

  async finish(): Promise<void> {
    const { pending } = this;
    if (pending) {
      await this.complete(pending.silent, 'mp4');
      await this.addSound(pending.silent, await this.prepare(pending.sound));
    } else if (this.ffmpeg) {
      await this.complete(this.destination.path, this.muxer);
    }
    for (const file of this.scratch) file.discard();
    this.destination.commit();
  }

  async discard(): Promise<void> {
    await this.ffmpeg?.kill();
    for (const file of [...this.scratch, this.destination]) file.discard();
  }

  private reserveScratch(): Destination {
    this.scratch.push(this.destination.another());
    return this.scratch.at(-1)!;
  }

  private async begin({ format, pts }: TimedFrame): Promise<FfmpegProcess> {
    const source = this.options.sound?.();
    const found = source && probe(source.path, source.program);
    if (found && found.demuxer !== 'mpegts') this.timeline = new Timeline(Infinity);
    if (source && found?.sounds.length) {
      const sound = { ...found, ...source, firstPts: pts ?? found.start, flags: [] };
      this.pending = { sound, silent: this.reserveScratch().path };
    }
    const orientation = format.orientation ?? found?.orientation;
    const args = ['-f', 'matroska', '-i', 'pipe:0', ...videoArguments({ ...format, orientation }, this.abilities)];
    const [muxer, path] = this.pending ? ['mp4', this.pending.silent] : [this.muxer, this.destination.path];
    this.ffmpeg = startFfmpeg([...args, '-f', muxer, `file:${path}`], this.target);
    await this.ffmpeg.write(matroskaHeader(format));
    return this.ffmpeg;
  }

  /** Waits for the FFmpeg that writes `path`. */
  private async complete(path: string, muxer: Muxer): Promise<void> {
    await this.ffmpeg?.finish();
    if (!(await isWhole(path, muxer)))
      throw new InputError(`FFmpeg could not write ${this.target}: it left the file unfinished`);
  }

  /** Has FFmpeg read all of the sound, on the clock that the pictures were read by. */
  private async prepare(sound: Sound): Promise<Sound> {
    const { demuxer, program } = sound;
    if (demuxer === 'mov') {
      const path = await withFragmentsMended(sound.path, () => this.reserveScratch()).catch((error) => {
        throw error instanceof InputError ? error : explain(`write ${this.target}`, error);
      });
      // Every picture is kept, so an edit list may move the sound but not cut it.
      const flags = ['-advanced_editlist', '0'];
      return { ...sound, ...probe(path, program, flags), path, flags };
    }
    const change = demuxer === 'mpegts' && program !== undefined ? await pidChangeOf(sound.path, program) : 'none';
    if (change === 'other') {
      this.options.onNotice?.(
        "the program's streams change; sound on a new PID gets its own track, or is left out if it starts late",
      );
    }
    const flags = ['-merge_pmt_versions', '1'];
    return change === 'in place' ? { ...sound, ...probe(sound.path, program, flags), flags } : sound;
  }

  private async addSound(video: string, sound: Sound): Promise<void> {
    for (const [coding, notice] of SOUND_ATTEMPTS) {
      const inputs = ['-f', 'mp4', '-i', `file:${video}`, ...soundArguments(sound, coding), ...this.outages.flags];
      this.ffmpeg = startFfmpeg([...inputs, '-f', this.muxer, `file:${this.destination.path}`], this.target);
      try {
        await this.complete(this.destination.path, this.muxer);
        return notice ? this.options.onNotice?.(notice) : undefined;
      } catch (error) {
        if (coding === 'none' || isOutOfRoom(error)) throw error;
      }
    }
  }
}
