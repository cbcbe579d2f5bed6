import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { clonePlane, createPlane } from '@framemend/bitstream-model';
import { createEncoder } from '@framemend/encoder';

export const digest = (planes) =>
  planes.reduce((hash, plane) => hash.update(clonePlane(plane).data), createHash('md5')).digest('hex');

/** Y, U and V, from `sample(x, y, plane)` in luma coordinates. */
export function picture(width, height, sample) {
  return [1, 2, 2].map((step, index) => {
    const plane = createPlane(width / step, height / step);
    const samples = new Uint8ClampedArray(plane.data.buffer);
    for (let i = 0; i < samples.length; i++)
      samples[i] = sample((i % plane.width) * step, Math.floor(i / plane.width) * step, index);
    return plane;
  });
}

export function noise(...keys) {
  const bits = keys.reduce((state, key) => Math.imul(state ^ (state >>> 15) ^ key, 0x2c1b3c6d) + 1, 7);
  return Math.imul(bits ^ (bits >>> 13), 0x297a2d39) >>> 24;
}

const waves = (x, y, plane) => 128 + 50 * Math.sin(x / 7 + plane + Math.sin(y / 9) * 2) + 40 * Math.cos(y / 4 + x / 13);

/** Each is (x, y, plane, time, view) => sample. Between them they call for every mode. */
export const scenes = {
  layers: (x, y, plane, time, view) => {
    const [left, top] = [x - 5 * time + 9 * view, y - 3 * time];
    if (left > 10 && left < 37 && top > 6 && top < 29) return noise(left >> 1, top >> 1, plane);
    return x > 70 ? 90 + y + 4 * time : waves(x + 1.3 * time + 2.5 * view, y - 0.7 * time, plane);
  },
  noise,
  extremes: (x, y, plane, time) => 255 * (noise(x >> (time % 5), y >> (time % 5), plane, time) & 1),
  still: (x, y, plane) => waves(x, y, plane),
};

/** The stream, and for each instant and view the digest of the encoder's reconstruction. */
export function encodeScene(scene, format, options, pictures) {
  const { width, height, views = 1 } = format;
  const encoder = createEncoder(format, options);
  const instants = Array.from({ length: pictures }, (_, time) => {
    const film = (_, view) => picture(width, height, (x, y, plane) => scene(x, y, plane, time, view));
    const { bytes, reconstruction } = encoder.encode(Array.from({ length: views }, film));
    return { bytes, digests: reconstruction.map(digest) };
  });
  return { stream: Buffer.concat(instants.map(({ bytes }) => bytes)), digests: instants.map(({ digests }) => digests) };
}

/** The digest of each picture of the base view. */
export function decodeWithFfmpeg(stream) {
  const words = '-v error -err_detect +explode+bitstream+buffer -xerror -f h264 -i - -f framemd5 -'.split(' ');
  return execFileSync('ffmpeg', words, { input: stream, encoding: 'utf8', stdio: 'pipe' }).match(/[0-9a-f]{32}$/gm);
}
