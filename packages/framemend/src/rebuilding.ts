import { InputError } from '@framemend/bitstream-model';
import type { Assumptions, DemuxOptions, IndexRebuilder, SoundFormat } from '@framemend/transport';

export const SOUND_CODECS: readonly SoundFormat['codec'][] = ['aac', 's16le', 's16be', 's24le', 's24be'];
export const MAX_FRAME_RATE = 1000;
const MAX_SIDE = 16_880;
const MAX_CHROMA_OFFSET = 12;
const MAX_QP = 51;
const [MIN_SOUND_RATE, MAX_SOUND_RATE] = [4000, 384_000];
const MAX_CHANNELS = 8;

/** Few files need the package, so it is loaded only for those. */
const rebuildIndex: IndexRebuilder = async function* (job) {
  yield* (await import('@framemend/recovery')).rebuildIndex(job);
};

/** The options, with the means to read an MP4 file that has lost its index. */
export const rebuilding = <Options extends DemuxOptions>(options: Options): Options => ({ rebuildIndex, ...options });

function checkWhole(name: string, values: readonly (number | undefined)[], min: number, max: number): void {
  if (values.every((value = min) => Number.isInteger(value) && value >= min && value <= max)) return;
  throw new InputError(`${name} must be whole and from ${min} to ${max}`);
}

export function checkAssumptions(assume: Assumptions = {}): void {
  const { frameRate = 1, pictureSize, chromaOffset, initialQp, soundFormat = 'none' } = assume;
  if (!(frameRate > 0 && frameRate <= MAX_FRAME_RATE))
    throw new InputError(`the frame rate must be a number above 0, and at most ${MAX_FRAME_RATE}`);
  if (pictureSize) checkWhole("the picture's sides", [pictureSize.width ?? 0, pictureSize.height ?? 0], 1, MAX_SIDE);
  checkWhole('the chroma offset', [chromaOffset].flat(), -MAX_CHROMA_OFFSET, MAX_CHROMA_OFFSET);
  checkWhole('the initial quantiser', [initialQp], 0, MAX_QP);
  if (soundFormat === 'none') return;
  if (!SOUND_CODECS.includes(soundFormat.codec))
    throw new InputError(`the sound's codec must be one of ${SOUND_CODECS.join(', ')}`);
  checkWhole("the sound's rate", [soundFormat.rate], MIN_SOUND_RATE, MAX_SOUND_RATE);
  checkWhole("the sound's channels", [soundFormat.channels], 1, MAX_CHANNELS);
}
