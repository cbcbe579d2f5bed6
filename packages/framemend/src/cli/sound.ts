import type { OpenInput, VideoOutputOptions } from '@framemend/transport/node';

const CONTAINERS_WITH_SOUND = ['mpeg-ts', 'm2ts', 'mp4', 'matroska', 'other'];

/** FFmpeg reads the sound from the input a second time, which only a file allows. */
export function soundOf(
  name: string,
  input: OpenInput,
  onNotice: (message: string) => void,
): VideoOutputOptions['sound'] {
  return () => {
    const { container = '', streams } = input.summary();
    if (name !== '-' && !input.live && CONTAINERS_WITH_SOUND.includes(container)) {
      return { path: name, program: streams.find(({ chosen }) => chosen)?.program };
    }
    if (streams.some(({ chosen }) => !chosen))
      onNotice('sound is copied only from a TS, MP4 or Matroska file given by name');
    return undefined;
  };
}
