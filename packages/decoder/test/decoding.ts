import { createHash } from 'node:crypto';
import { MacroblockState, clonePlane } from '@framemend/bitstream-model';
import { decode } from '../src/index.js';

/** The NAL units of an Annex B stream. */
export function unitsOf(bytes) {
  const stream = Buffer.from(bytes);
  const code = Buffer.from([0, 0, 1]);
  const units = [];
  for (let start = stream.indexOf(code), next; start >= 0; start = next) {
    next = stream.indexOf(code, start + 3);
    let end = next < 0 ? stream.length : next;
    while (stream[end - 1] === 0) end--;
    units.push({ data: stream.subarray(start + 3, end) });
  }
  return units;
}

export const isSlice = ({ data }) => [1, 5, 20].includes(data[0] & 31);

export async function* streamOf(units) {
  yield units;
}

export const PAINT = 77;

/** Paints each lost macroblock flat, and returns their addresses. */
export function paintLost({ picture: { planes, macroblocks } }) {
  const lost = [...macroblocks.state.keys()].filter((address) => macroblocks.state[address] === MacroblockState.lost);
  for (const address of lost) {
    planes.forEach(({ data, stride }, plane) => {
      const size = plane ? 8 : 16;
      const corner = size * (Math.floor(address / macroblocks.width) * stride + (address % macroblocks.width));
      for (let y = 0; y < size; y++) data.fill(PAINT, corner + y * stride, corner + y * stride + size);
    });
    macroblocks.state[address] = MacroblockState.concealed;
  }
  return lost;
}

/** Every frame, with samples of its own. */
export async function decodeAll(units, options = {}) {
  const frames = [];
  for await (const frame of decode(streamOf(units), { conceal: paintLost, ...options })) {
    frames.push({ ...frame, views: frame.views.map((view) => ({ ...view, planes: view.planes.map(clonePlane) })) });
  }
  return frames;
}

export function md5Of(frames, view = 0) {
  const hash = createHash('md5');
  for (const { views } of frames) for (const { data } of views[view].planes) hash.update(data);
  return hash.digest('hex');
}

/** A letter per picture of a view, `_` for one that was lost whole. */
export const typesOf = (frames, view = 0) =>
  frames.flatMap(({ views }) => views[view].pictures.map(({ type }) => (type === 'lost' ? '_' : type))).join('');
