// Finds the flashes and beeps in a file, and says how far they lie apart.
import { spawnSync } from 'node:child_process';

const RATE = 8000;
const LOUD = 3000;
const BRIGHT = 128;
/** Marks come every two seconds, so whatever follows one by less than this is still part of it. */
const SAME_MARK = 1;

function ffmpeg(...args) {
  const { stdout, stderr } = spawnSync('ffmpeg', ['-v', 'error', ...args, '-'], { maxBuffer: 2 ** 30 });
  return { stdout, errors: String(stderr) };
}

const onsets = (times) => times.filter((time, index) => time - (times[index - 1] ?? -Infinity) > SAME_MARK);

/**
 * `offsets` has, for each flash, the seconds to the nearest beep, sorted by size. Beeps are timed by counting samples
 * from the track's start, as the simplest player would, so a gap left in the sound shows as an offset.
 */
export function marksOf(file) {
  const filter = 'scale=16:16,signalstats,metadata=print:key=lavfi.signalstats.YAVG:file=-';
  const video = ffmpeg('-copyts', '-i', file, '-an', '-vf', filter, '-f', 'null');
  const frames = [...String(video.stdout).matchAll(/pts_time:(\S+)\s+\S+=(\S+)/g)];
  const flashes = onsets(frames.filter(([, , luma]) => luma > BRIGHT).map(([, time]) => Number(time)));
  const first = ffmpeg('-copyts', '-i', file, '-vn', '-frames:a', '1', '-ar', `${RATE}`, '-f', 'framecrc');
  const start = Number(/^0, +\S+, +(\S+),/m.exec(first.stdout)?.[1]) / RATE;
  const sound = ffmpeg('-i', file, '-vn', '-ac', '1', '-ar', `${RATE}`, '-f', 's16le');
  const loud = [];
  for (let at = 0; at < sound.stdout.length; at += 2)
    if (Math.abs(sound.stdout.readInt16LE(at)) > LOUD) loud.push(start + at / 2 / RATE);
  const beeps = onsets(loud);
  const bySize = (a, b) => Math.abs(a) - Math.abs(b);
  const offsets = flashes.map((flash) => beeps.map((beep) => beep - flash).sort(bySize)[0] ?? Infinity).sort(bySize);
  const seconds = Number(frames.at(-1)?.[1]);
  return { frames: frames.length, seconds, flashes, beeps, offsets, errors: video.errors + sound.errors };
}
