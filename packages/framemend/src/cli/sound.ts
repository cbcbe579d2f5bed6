import type { OpenInput, VideoOutputOptions } from '@framemend/transport/node';

const CONTAINERS_WITH_SOUND = ['mpeg-ts', 'm2ts', 'mp4', 'matroska', 'other'];

/** FFmpeg can read the sound from a file given by name. Any other input passes its sound on as it is read. */
export function soundOf(name: string, input: OpenInput): VideoOutputOptions['sound'] {
  if (name === '-' || input.live) return undefined;
  return () => {
    const { container = '', streams, faults } = input.summary();
    if (faults?.rebuiltIndex || faults?.indexAstray) return undefined;
    if (!CONTAINERS_WITH_SOUND.includes(container)) return undefined;
    return { path: name, program: streams.find(({ chosen }) => chosen)?.program };
  };
}
