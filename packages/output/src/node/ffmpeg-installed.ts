import { spawnSync } from 'node:child_process';

/** What the installed FFmpeg can do. */
export interface FfmpegAbilities {
  readonly hasX264: boolean;
  /** The flag that says how timestamps are passed on; version 5.1 renamed it. */
  readonly syncFlag: string;
}

const MAX_OUTPUT_BYTES = 1 << 26;

/** Runs FFmpeg for what it prints. */
export const askFfmpeg = (...args: string[]): ReturnType<typeof spawnSync> =>
  spawnSync('ffmpeg', args, { stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: MAX_OUTPUT_BYTES });

/** Undefined if there is no FFmpeg on the PATH. Each call starts it once. */
export function installedFfmpeg(): FfmpegAbilities | undefined {
  const { error, stdout, stderr } = askFfmpeg('-encoders');
  if (error) return undefined;
  const [, major = 99, minor = 0] = /libavformat\s+(\d+)\.\s*(\d+)/.exec(String(stderr)) ?? [];
  const old = Number(major) * 1000 + Number(minor) < 59_027;
  return { hasX264: /\slibx264\s/.test(String(stdout)), syncFlag: old ? '-vsync' : '-fps_mode' };
}
