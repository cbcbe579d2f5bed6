import type { Moment, Result } from './messages.js';

const count = (number: number, one: string, many = `${one}s`): string =>
  `${number.toLocaleString('en')} ${number === 1 ? one : many}`;

/** Never rounds a part to none or to all. */
function percent(share: number): string {
  if (share > 0 && share < 0.001) return 'under 0.1\u00a0%';
  return `${Math.floor(share * 1000 + 1e-9) / 10}\u00a0%`;
}

/** Such as `1:02:03.40` or `2:03.40`. */
export function clock(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  const [hours, minutes] = [Math.floor(hundredths / 360_000), Math.floor(hundredths / 6000) % 60];
  const rest = ((hundredths % 6000) / 100).toFixed(2).padStart(5, '0');
  return hours > 0 ? `${hours}:${String(minutes).padStart(2, '0')}:${rest}` : `${minutes}:${rest}`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`;
}

export function describeProgress(frames: number, readShare: number): string {
  return frames === 0 ? 'Reading…' : `Repairing… ${count(frames, 'frame')}, ${Math.floor(100 * readShare)} % read`;
}

function describeFrames({ frames, repairedFrames, copiedFrames, stretches }: Result): string {
  const all = count(frames, 'frame');
  const found =
    repairedFrames === 0
      ? `${all}, none of them damaged.`
      : `Repaired ${repairedFrames.toLocaleString('en')} of ${all}, in ${count(stretches, 'stretch', 'stretches')}.`;
  if (copiedFrames === frames) return `${found} All are copied from the original.`;
  if (copiedFrames === 0) return `${found} All are coded again.`;
  return `${found} ${percent(copiedFrames / frames)} are copied from the original, and the rest coded again.`;
}

/** A container may be damaged although every frame that it still holds is whole. */
export const describeResult = (result: Result): string =>
  describeFrames(result) + (result.damage === 'none found' ? '' : ` Damage: ${result.damage}.`);

function describeDamage({ stretch, lostShare }: Moment): string {
  if (lostShare === 1) return 'all of it was lost';
  if (lostShare > 0) return `${percent(lostShare)} of it was lost`;
  return stretch > 0 ? 'predicted from a damaged frame' : 'intact';
}

export const describeMoment = (moment: Moment): string =>
  `${clock(moment.time)} · frame ${moment.index} · ${describeDamage(moment)}`;
