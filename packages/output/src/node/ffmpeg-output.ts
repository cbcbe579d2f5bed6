import { InputError } from '@framemend/bitstream-model';
import { MAX_CLOCK_STEP } from '@framemend/io';
import { explain } from '@framemend/io/node';
import { matroskaFrame, matroskaHeader } from '../raw-matroska.js';
import { Timeline } from '../timeline.js';
import { reserveDestination, type Destination } from './destination.js';
import {
  soundArguments,
  trackArguments,
  videoArguments,
  type Muxer,
  type Sound,
  type SoundCoding,
} from './ffmpeg-arguments.js';
import { findFfmpeg, probe, type Abilities } from './ffmpeg-probe.js';
import { isOutOfRoom, startFfmpeg, type FfmpegProcess } from './ffmpeg-process.js';
import { FilledOutages } from './filled-outages.js';
import { SoundRecorder } from './sound-recorder.js';
import type { SoundFileChecks, TimedFrame, VideoOutput, VideoOutputOptions } from './options.js';
import { isWhole } from './whole-file.js';

/** A way to add the sound, and what the user is told if it is the one that works. */
type Attempt = readonly [SoundCoding, string?];

const CONVERTED: Attempt = ['convert', 'the sound could not be copied as it is, and was converted to AAC'];
const FILLED: Attempt = ['convert', 'the sound has gaps, and was converted to AAC with silence in them'];
const LEFT_OUT: Attempt = ['none', 'the sound could not be read, and was left out'];
const ALL_ATTEMPTS: readonly Attempt[] = [['copy'], CONVERTED, LEFT_OUT];

/** The second pass: what to try in turn, and FFmpeg's arguments after its first input, the video. */
interface SoundPass {
  readonly attempts: readonly Attempt[];
  argumentsFor(coding: SoundCoding): string[];
}

/**
 * Encodes the frames with an installed FFmpeg. The input's sound is added in a second pass, because it is as
 * damaged as the video, and a packet that FFmpeg rejects must not cost the repair.
 */
export class FfmpegOutput implements VideoOutput {
  private readonly abilities: Abilities;
  private readonly destination: Destination;
  private readonly scratch: Destination[] = [];
  private readonly recorder: SoundRecorder | undefined;
  private timeline = new Timeline(MAX_CLOCK_STEP, (from, to) => this.recorder?.fills(from, to) ?? false);
  private firstPts: number | undefined;
  private ffmpeg: FfmpegProcess | undefined;
  private readonly outages = new FilledOutages();
  /** The sound to add, and the file that holds the video until then. */
  private pending: { readonly sound: Sound; readonly silent: string } | undefined;

  constructor(
    private readonly target: string,
    private readonly muxer: Muxer,
    private readonly options: VideoOutputOptions,
    private readonly checks?: SoundFileChecks,
  ) {
    this.abilities = findFfmpeg(target);
    this.destination = reserveDestination(target, options.inputs ?? []);
    // What goes into a pipe or device cannot wait for a second pass.
    if (!options.soundFrom?.listenToSound || this.destination.path === target) return;
    this.recorder = new SoundRecorder(options.sound !== undefined, () => this.reserveScratch().path, target);
    options.soundFrom.listenToSound(this.recorder);
  }

  async write(frame: TimedFrame): Promise<void> {
    this.outages.note(frame);
    const ffmpeg = this.ffmpeg ?? (await this.begin(frame));
    await ffmpeg.write(matroskaFrame(frame.planes, this.timeline.next(frame.pts, frame.format)));
    this.recorder?.frame(frame);
  }

  async finish(): Promise<void> {
    const { pending, destination, muxer } = this;
    let whole = destination;
    this.recorder?.stop();
    if (pending) {
      await this.complete(pending.silent, 'mp4');
      await this.addSound(pending.silent, 'mp4', await this.passFor(pending.sound), whole);
    } else if (this.ffmpeg) {
      // Only now is it known whether there is sound, so the video has been written as if there were none.
      await this.complete(destination.path, muxer);
      const pass = await this.recordedPass();
      if (pass) await this.addSound(destination.path, muxer, pass, (whole = this.reserveScratch()));
    }
    for (const file of [...this.scratch, destination]) if (file !== whole) file.discard();
    whole.commit();
  }

  async discard(): Promise<void> {
    this.recorder?.stop();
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
    this.firstPts = pts;
    if ((found && found.demuxer !== 'mpegts') || this.recorder?.isCopying) this.timeline = new Timeline(Infinity);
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
      const mended = await this.checks
        ?.withFragmentsMended(sound.path, () => this.reserveScratch().path)
        .catch((error) => {
          throw error instanceof InputError ? error : explain(`write ${this.target}`, error);
        });
      const path = mended ?? sound.path;
      // Every picture is kept, so an edit list may move the sound but not cut it.
      const flags = ['-advanced_editlist', '0'];
      return { ...sound, ...probe(path, program, flags), path, flags };
    }
    const change =
      demuxer === 'mpegts' && program !== undefined ? await this.checks?.pidChangeOf(sound.path, program) : 'none';
    if (change === 'other') {
      this.options.onNotice?.(
        "the program's streams change; sound on a new PID gets its own track, or is left out if it starts late",
      );
    }
    const flags = ['-merge_pmt_versions', '1'];
    return change === 'in place' ? { ...sound, ...probe(sound.path, program, flags), flags } : sound;
  }

  private async passFor(found: Sound): Promise<SoundPass> {
    const sound = await this.prepare(found);
    return {
      attempts: ALL_ATTEMPTS,
      argumentsFor: (coding) => [...soundArguments(sound, coding), ...this.outages.flags],
    };
  }

  /** Undefined if the input has brought no sound. */
  private async recordedPass(): Promise<SoundPass | undefined> {
    const path = this.recorder?.finishCopy();
    const found = path === undefined ? undefined : { ...probe(path, undefined), path, flags: [] };
    if (found?.sounds.length) return this.passFor({ ...found, firstPts: this.firstPts ?? found.start });
    const files = (await this.recorder?.finishTracks(this.timeline.timeOf)) ?? [];
    if (files.length === 0) return undefined;
    const unfit = this.muxer === 'mp4' && files.some(({ notForMp4 }) => notForMp4);
    const conversion = files.some(({ hasGaps }) => hasGaps) ? FILLED : unfit && CONVERTED;
    return {
      attempts: conversion ? [conversion, LEFT_OUT] : ALL_ATTEMPTS,
      argumentsFor: (coding) => trackArguments(files, coding),
    };
  }

  private async addSound(video: string, demuxer: Muxer, pass: SoundPass, { path }: Destination): Promise<void> {
    for (const [coding, notice] of pass.attempts) {
      const inputs = ['-f', demuxer, '-i', `file:${video}`, ...pass.argumentsFor(coding)];
      this.ffmpeg = startFfmpeg([...inputs, '-f', this.muxer, `file:${path}`], this.target);
      try {
        await this.complete(path, this.muxer);
        return notice ? this.options.onNotice?.(notice) : undefined;
      } catch (error) {
        if (coding === 'none' || isOutOfRoom(error)) throw error;
      }
    }
  }
}
