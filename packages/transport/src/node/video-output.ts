import {
  createVideoOutput as create,
  type PlainFrame,
  type SoundFileChecks,
  type VideoOutput,
  type VideoOutputOptions,
} from '@framemend/output/node';

const CHECKS: SoundFileChecks = {
  pidChangeOf: async (...file) => (await import('./sound-source.js')).pidChangeOf(...file),
  withFragmentsMended: async (...file) => (await import('./sound-source.js')).withFragmentsMended(...file),
};

/** Opens `.y4m`, `.yuv`, `.mp4` or `.mkv`, by the name's ending. `-`, pipes and devices get Y4M. */
export const createVideoOutput = (target: string, options: VideoOutputOptions = {}): Promise<VideoOutput<PlainFrame>> =>
  create(target, options, CHECKS);
