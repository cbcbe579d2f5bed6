// Decides which sound and subtitles go into a container, and in what form.
import { mp4CodecOf } from '../sound/mp4-codecs.js';
import { CONVERTED_NOTICE, UNREADABLE_NOTICE } from '../sound/notices.js';
import { placeTrack, type PlacedTrack } from '../sound/place-track.js';
import type { OutputClock, ToOutput } from '../sound/placement.js';
import { SoundRecorder } from '../sound/recorder.js';
import { isSubtitles, type SideTrack, type SoundTool } from '../sound/side-track.js';
import { isText } from '../sound/subtitles.js';
import { forTransport } from '../sound/to-transport.js';
import { unpack } from '../sound/unpack.js';
import type { Scratch } from '../storage.js';
import type { CodedContainer } from './types.js';

/** What Node and a browser do differently. */
export interface Surroundings<Store extends Scratch> {
  createScratch(): Store;
  /** The tool could open the input by name. */
  readonly hasFile?: boolean;
  readonly tool?: SoundTool<Store>;
}

interface Input<Store extends Scratch> {
  readonly recorder: SoundRecorder<Store>;
  readonly toOutput: ToOutput;
  /** Its container. */
  readonly origin: string;
  readonly firstPts: number | undefined;
}

const CARRIES: Readonly<Record<CodedContainer, (track: SideTrack) => boolean>> = {
  mp4: (track) => isText(track) || (track.codec !== undefined && mp4CodecOf(track.codec) !== undefined),
  mkv: ({ codec }) => codec !== undefined && !/^(A_QUICKTIME|S_MP4\/)/.test(codec.codecId),
  ts: (track) => forTransport(track) !== undefined,
};
/** In seconds: the frames that only prime a decoder, which MP4 hides by an edit list and Matroska by a codec delay. */
const PRIMING = { mp4: 0.15, opus: 0.007 } as const;
/** That of what the tool gives. */
const OUTPUT_CLOCK: OutputClock = { eras: [{ start: 0, end: Infinity, offset: 0 }], toOutput: (time) => time };
/** Where we find no sound in these, the tool may: it needs no tables. */
const TRANSPORT_STREAMS = ['mpeg-ts', 'm2ts'];

export class Sides<Store extends Scratch> {
  private readonly notices = new Set<string>();
  private origin = '';

  constructor(
    private readonly container: CodedContainer,
    private readonly surroundings: Surroundings<Store>,
    private readonly onNotice: (message: string) => void,
  ) {}

  async choose(input: Input<Store>): Promise<SideTrack[]> {
    const { recorder, toOutput, origin } = input;
    this.origin = origin;
    let tracks = await this.placeAll(recorder, { eras: recorder.eras, toOutput });
    if (origin === 'other' || (TRANSPORT_STREAMS.includes(origin) && recorder.tracks.length === 0))
      tracks = await this.extract(input);
    const chosen: SideTrack[] = [];
    for (const track of tracks) chosen.push(...(await this.fit(track)));
    for (const notice of this.notices) this.onNotice(notice);
    return chosen;
  }

  private async placeAll(recorder: SoundRecorder, clock: OutputClock): Promise<PlacedTrack[]> {
    recorder.check();
    const tracks: PlacedTrack[] = [];
    for (const each of recorder.tracks) {
      const track = await unpack(each, this.container === 'ts');
      const result = track && (await placeTrack(track, clock, this.leadOf(track)));
      if (result) tracks.push(result);
    }
    return tracks;
  }

  private leadOf({ codec }: SideTrack): number {
    if (this.container === 'mp4' && this.origin === 'mp4') return PRIMING.mp4;
    const isFromFile = this.origin === 'mp4' || this.origin === 'matroska';
    return this.container !== 'ts' && isFromFile && codec?.codecId === 'A_OPUS' ? PRIMING.opus : 0;
  }

  private async extract({ recorder, firstPts }: Input<Store>): Promise<PlacedTrack[]> {
    const found = new SoundRecorder(this.surroundings.createScratch);
    const outcome = await this.surroundings.tool?.extract(recorder.copy, firstPts, found);
    if (outcome === 'converted') this.notices.add(CONVERTED_NOTICE);
    if (outcome === 'unreadable') this.notices.add(UNREADABLE_NOTICE);
    if (found.date) recorder.dated(found.date);
    return this.placeAll(found, OUTPUT_CLOCK);
  }

  /** The track as it is, converted, or not at all. */
  private async fit(track: PlacedTrack): Promise<SideTrack[]> {
    const { container, notices, surroundings } = this;
    const { name, gaps, codec } = track;
    const [fits, changes] = [CARRIES[container](track), track.changes && container !== 'ts'];
    const isRareInMp4 = codec?.notForMp4 || codec?.codecId === 'A_VORBIS';
    // A file's own sound is worth more as it is than with its gaps filled.
    const isUnwise = changes || (container === 'mp4' && isRareInMp4) || (gaps === 'open' && !surroundings.hasFile);
    const converted = !isSubtitles(track) && (!fits || isUnwise) ? await this.convert(track) : [];
    if (converted.length > 0) {
      notices.add(gaps ? 'the sound has gaps, and was converted to AAC with silence in them' : CONVERTED_NOTICE);
      return converted;
    }
    if (!fits) {
      notices.add(this.whyLeftOut(track));
      return [];
    }
    if (gaps)
      notices.add(
        gaps === 'filled'
          ? 'the sound has gaps, which were filled with silence'
          : `the sound (${name}) has gaps; a player that ignores them plays what follows early`,
      );
    if (changes)
      notices.add(`the sound (${name}) changes its format, and may play wrongly from there; .ts keeps it as it is`);
    return [track];
  }

  private async convert(track: SideTrack): Promise<SideTrack[]> {
    const { tool, createScratch } = this.surroundings;
    if (!tool?.isThere) return [];
    const result = new SoundRecorder(createScratch);
    await tool.convert(track, result);
    return (await this.placeAll(result, OUTPUT_CLOCK)).map((converted) => ({
      ...converted,
      labels: track.labels,
    }));
  }

  private whyLeftOut(track: SideTrack): string {
    const { container, surroundings } = this;
    const other = track.stream ? 'ts' : (['mkv', 'mp4'] as const).find((ending) => CARRIES[ending](track));
    const hint = other ? `; .${other} can hold` : undefined;
    if (isSubtitles(track))
      return `the subtitles (${track.name}) do not fit .${container}, and were left out${hint ? `${hint} them` : ''}`;
    if (surroundings.tool?.isThere || !(track.codec ?? track.stream))
      return `the sound (${track.name}) could not be read, and was left out`;
    return `the sound (${track.name}) needs FFmpeg to go into .${container}, and was left out${hint ? `${hint} it` : ''}`;
  }
}
