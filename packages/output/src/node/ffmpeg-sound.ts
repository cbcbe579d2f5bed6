// An installed FFmpeg reads and converts the sound that we cannot. It never sees the video.
import {
  ByteReader,
  Id,
  MAX_HEADER_BYTES,
  MatroskaSoundReader,
  bigEndian,
  parseHeader,
  type SoundSink,
} from '@framemend/io';
import type { SideTrack, SoundTool } from '../sound/side-track.js';
import { forTransport } from '../sound/to-transport.js';
import { soundInput, soundMaps, subtitleMaps, trackInput } from './ffmpeg-arguments.js';
import { installedFfmpeg } from './ffmpeg-installed.js';
import { probe } from './ffmpeg-probe.js';
import { isOutOfRoom, startFfmpeg } from './ffmpeg-process.js';
import type { VideoOutputOptions } from './options.js';
import { chunksIn, type ScratchFile, type ScratchFiles } from './scratch-files.js';
import { writeSoundFile } from './sound-file.js';
import { isWhole } from './whole-file.js';

/** FFmpeg would move sound that begins before zero, so it is told to write it this many seconds late. */
const MARGIN = 3600;

/** Reads a file that FFmpeg has just written, and so expects no damage. */
async function readMatroska(path: string, sink: SoundSink): Promise<void> {
  const sound = new MatroskaSoundReader({ packet: (packet) => sink.packet({ ...packet, time: packet.time - MARGIN }) });
  const reader = new ByteReader(chunksIn(path));
  try {
    for (let header, clusterTime = 0; (header = parseHeader(await reader.peek(MAX_HEADER_BYTES)));) {
      await reader.read(header.headerBytes);
      if (header.id === Id.segment || header.id === Id.cluster) continue;
      const content = await reader.read(header.length);
      if (header.id === Id.timestamp) clusterTime = bigEndian(content, 0, content.length);
      else sound.take(header.id, content, clusterTime);
    }
  } finally {
    await reader.close();
  }
}

export class FfmpegSound implements SoundTool<ScratchFile> {
  private installed: boolean | undefined;

  constructor(
    private readonly scratch: ScratchFiles,
    private readonly target: string,
    private readonly file: VideoOutputOptions['sound'],
  ) {}

  get isThere(): boolean {
    return (this.installed ??= installedFfmpeg() !== undefined);
  }

  async extract(
    copy: ScratchFile | undefined,
    firstPts: number | undefined,
    sink: SoundSink,
  ): ReturnType<SoundTool<ScratchFile>['extract']> {
    const source = copy ? { path: copy.path, program: undefined } : this.file?.();
    const found = source && probe(source.path, source.program);
    if (found?.date) sink.dated?.(found.date);
    if (!source || !found?.sounds.length) return 'copied';
    const input = soundInput({ ...found, ...source, flags: [], firstPts: firstPts ?? found.start });
    const [maps, subtitles] = [found.sounds.map((index) => `0:${index}`), subtitleMaps(0, found, 'matroska')];
    if (subtitles.length > 0 && (await this.run([...input, ...soundMaps(maps, 'copy'), ...subtitles], sink)))
      return 'copied';
    if (await this.run([...input, ...soundMaps(maps, 'copy')], sink)) return 'copied';
    return (await this.run([...input, ...soundMaps(maps, 'convert')], sink)) ? 'converted' : 'unreadable';
  }

  async convert(track: SideTrack, sink: SoundSink): Promise<void> {
    // In a transport stream every frame states its own format, which may change.
    const { format, packets } = forTransport(track) ?? { format: track.codec, packets: track.packets() };
    const file = format && (await writeSoundFile(format, packets, this.scratch.create()));
    if (file) await this.run([...trackInput(file), '-copyts', ...soundMaps(['0:a'], 'convert')], sink);
  }

  /** Says whether FFmpeg succeeded. Only then does `sink` get anything. */
  private async run(args: readonly string[], sink: SoundSink): Promise<boolean> {
    const { path } = this.scratch.reserve();
    try {
      await startFfmpeg(
        [...args, '-output_ts_offset', `${MARGIN}`, '-f', 'matroska', `file:${path}`],
        this.target,
      ).finish();
    } catch (error) {
      if (isOutOfRoom(error)) throw error;
      return false;
    }
    if (!(await isWhole(path, 'matroska'))) return false;
    await readMatroska(path, sink);
    return true;
  }
}
