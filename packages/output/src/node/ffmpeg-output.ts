import { InputError } from '@framemend/bitstream-model';
import { MAX_CLOCK_STEP } from '@framemend/io';
import { explain } from '@framemend/io/node';
import { matroskaFrame, matroskaHeader } from '../raw-matroska.js';
import { CONVERTED_NOTICE, UNREADABLE_NOTICE } from '../sound/notices.js';
import { placed } from '../sound/placement.js';
import { SoundRecorder } from '../sound/recorder.js';
import { Timeline } from '../timeline.js';
import { reserveDestination, type Destination } from './destination.js';
import {
  COPY_VIDEO,
  dateArguments,
  soundInput,
  soundMaps,
  subtitleCoding,
  subtitleMaps,
  trackInput,
  videoArguments,
  type Muxer,
  type Sound,
  type SoundCoding,
} from './ffmpeg-arguments.js';
import { installedFfmpeg, type FfmpegAbilities } from './ffmpeg-installed.js';
import { probe, type Probe } from './ffmpeg-probe.js';
import { isOutOfRoom, startFfmpeg, type FfmpegProcess } from './ffmpeg-process.js';
import { FilledOutages } from './filled-outages.js';
import type { SoundFileChecks, TimedFrame, VideoOutput, VideoOutputOptions } from './options.js';
import { ScratchFiles, type ScratchFile } from './scratch-files.js';
import { writeSoundFile, type SoundFile } from './sound-file.js';
import { isWhole } from './whole-file.js';

/** A way to add the sound, and what the user is told if it is the one that works. */
type Attempt = readonly [SoundCoding, string?];

const CONVERTED: Attempt = ['convert', CONVERTED_NOTICE];
const FILLED: Attempt = ['convert', 'the sound has gaps, and was converted to AAC with silence in them'];
const LEFT_OUT: Attempt = ['none', UNREADABLE_NOTICE];
const ALL_ATTEMPTS: readonly Attempt[] = [['copy'], CONVERTED, LEFT_OUT];

/** The second pass: what to try in turn, and FFmpeg's arguments after its first input, the video. */
interface SoundPass {
  readonly attempts: readonly Attempt[];
  /** The arguments that add them. */
  readonly subtitles: readonly string[];
  argumentsFor(coding: SoundCoding): string[];
}

const hasTracks = ({ sounds, subtitles }: Probe): boolean => sounds.length + subtitles.length > 0;

/**
 * Encodes the frames with an installed FFmpeg. The input's sound is added in a second pass, because it is as
 * damaged as the video, and a packet that FFmpeg rejects must not cost the repair.
 */
export class FfmpegOutput implements VideoOutput {
  private readonly abilities: FfmpegAbilities;
  private readonly destination: Destination;
  private readonly scratch: ScratchFiles;
  private readonly recorder: SoundRecorder<ScratchFile> | undefined;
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
    const abilities = installedFfmpeg();
    if (!abilities)
      throw new InputError(
        `writing ${target} needs FFmpeg, which is not on the PATH; install it, or write .y4m or .yuv`,
      );
    this.abilities = abilities;
    this.destination = reserveDestination(target, options.inputs ?? []);
    this.scratch = new ScratchFiles(this.destination, target);
    // What goes into a pipe or device cannot wait for a second pass.
    if (!options.soundFrom?.listenToSound || this.destination.path === target) return;
    this.recorder = new SoundRecorder(this.scratch.create, { hasFile: options.sound !== undefined });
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
    this.recorder?.check();
    if (pending) {
      await this.complete(pending.silent, 'mp4');
      await this.addSound(pending.silent, 'mp4', await this.passFor(pending.sound), whole);
    } else if (this.ffmpeg) {
      // Only now is it known whether there is sound, so the video has been written as if there were none.
      await this.complete(destination.path, muxer);
      const pass = await this.recordedPass();
      if (pass) await this.addSound(destination.path, muxer, pass, (whole = this.scratch.reserve()));
    }
    this.scratch.discard(whole);
    if (whole !== destination) destination.discard();
    whole.commit();
  }

  async discard(): Promise<void> {
    this.recorder?.stop();
    await this.ffmpeg?.kill();
    for (const file of [this.scratch, this.destination]) file.discard();
  }

  private async begin({ format, pts }: TimedFrame): Promise<FfmpegProcess> {
    const source = this.options.sound?.();
    const found = source && probe(source.path, source.program);
    this.firstPts = pts;
    if ((found && found.demuxer !== 'mpegts') || this.recorder?.copy) this.timeline = new Timeline(Infinity);
    if (source && found && hasTracks(found)) {
      const sound = { ...found, ...source, firstPts: pts ?? found.start, flags: [] };
      this.pending = { sound, silent: this.scratch.reserve().path };
    }
    const orientation = format.orientation ?? found?.orientation;
    const args = ['-f', 'matroska', '-i', 'pipe:0', ...videoArguments({ ...format, orientation }, this.abilities)];
    const [muxer, path] = this.pending ? ['mp4', this.pending.silent] : [this.muxer, this.destination.path];
    this.ffmpeg = startFfmpeg([...args, ...dateArguments(found?.date), '-f', muxer, `file:${path}`], this.target);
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
        ?.withFragmentsMended(sound.path, () => this.scratch.reserve().path)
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
    for (const { codec } of sound.subtitles)
      if (!subtitleCoding(codec, this.muxer))
        this.options.onNotice?.(`the subtitles (${codec}) do not fit ${this.target}, and were left out`);
    return {
      attempts: ALL_ATTEMPTS,
      subtitles: subtitleMaps(1, sound, this.muxer),
      argumentsFor: (coding) => [
        ...soundInput(sound),
        ...COPY_VIDEO,
        ...soundMaps(
          sound.sounds.map((index) => `1:${index}`),
          coding,
        ),
        ...dateArguments(sound.date),
        ...this.outages.flags,
      ],
    };
  }

  /** Undefined if the input has brought no sound. */
  private async recordedPass(): Promise<SoundPass | undefined> {
    const path = this.recorder?.copy?.path;
    const found = path === undefined ? undefined : { ...probe(path, undefined), path, flags: [] };
    if (found && (hasTracks(found) || found.date))
      return this.passFor({ ...found, firstPts: this.firstPts ?? found.start });
    const files: SoundFile[] = [];
    let conversion: Attempt | undefined;
    for (const {
      track: { format },
      spool,
    } of this.recorder?.tracks ?? []) {
      const [clock, seen] = [{ eras: this.recorder!.eras, toOutput: this.timeline.timeOf }, { hasGaps: false }];
      const file = await writeSoundFile(format, placed(spool.packets(), clock, seen), this.scratch.create());
      if (!file) continue;
      files.push(file);
      if (seen.hasGaps) conversion = FILLED;
      else if (this.muxer === 'mp4' && 'codecId' in format && format.notForMp4) conversion ??= CONVERTED;
    }
    if (files.length === 0) return undefined;
    const maps = files.map((_, index) => `${index + 1}:a`);
    return {
      attempts: conversion ? [conversion, LEFT_OUT] : ALL_ATTEMPTS,
      subtitles: [],
      argumentsFor: (coding) => [...files.flatMap(trackInput), '-copyts', ...COPY_VIDEO, ...soundMaps(maps, coding)],
    };
  }

  private async addSound(video: string, demuxer: Muxer, pass: SoundPass, { path }: Destination): Promise<void> {
    for (const [coding, notice] of pass.attempts) {
      // With the sound goes its file, in case it is that which FFmpeg cannot read.
      const rest = coding === 'none' ? COPY_VIDEO : pass.argumentsFor(coding);
      for (const subtitles of coding !== 'none' && pass.subtitles.length > 0 ? [pass.subtitles, []] : [[]]) {
        const args = ['-f', demuxer, '-i', `file:${video}`, ...rest, ...subtitles];
        this.ffmpeg = startFfmpeg([...args, '-f', this.muxer, `file:${path}`], this.target);
        try {
          await this.complete(path, this.muxer);
          if (subtitles.length < pass.subtitles.length)
            this.options.onNotice?.('the subtitles could not be read, and were left out');
          return notice ? this.options.onNotice?.(notice) : undefined;
        } catch (error) {
          if (coding === 'none' || isOutOfRoom(error)) throw error;
        }
      }
    }
  }
}
