// Which frames an MP4 or Matroska file offers to a player that seeks.

/** In seconds: decoding from an IDR picture that far back is still quick enough for a seek. */
const MAX_IDR_DISTANCE = 30;

export const OPEN_KEYS_NOTICE = `the video goes for over ${MAX_IDR_DISTANCE} s without an IDR picture, so some browsers may fail to seek there, as in the input; --recode avoids that`;

/**
 * A key frame that is no IDR picture is followed by pictures that name earlier ones, at which Chromium stops with an
 * error after a seek. So it stays a key only where the IDR pictures around it are too far apart to seek by.
 * All is in decoding order.
 */
export function safeKeys(times: readonly number[], keys: readonly boolean[], idrs: readonly boolean[]): boolean[] {
  const safe = [...keys];
  for (let start = 0, end = 1; start < times.length; start = end++) {
    while (end < times.length && !(keys[end] && idrs[end])) end++;
    if ((times[end] ?? times.at(-1)) - times[start] <= MAX_IDR_DISTANCE) safe.fill(false, start + 1, end);
  }
  return safe;
}
