// Writes H.264 by hand: pictures two macroblocks wide, each macroblock raw samples of one value or a skipped copy.

const u = (value, length) => value.toString(2).padStart(length, '0');
const ue = (value) => u(value + 1, 2 * (value + 1).toString(2).length - 1);

function unit(header, bits) {
  const bytes = `${bits}1`
    .padEnd(8 * Math.ceil((bits.length + 1) / 8), '0')
    .match(/.{8}/g)
    .map((byte) => parseInt(byte, 2));
  const data = [header];
  for (const byte of bytes) data.push(...(data.at(-1) === 0 && data.at(-2) === 0 && byte < 4 ? [3, byte] : [byte]));
  return { data: Uint8Array.from(data) };
}

export function tinyStream({
  profile = 77,
  width = 2,
  rows = 1,
  gaps = false,
  interlaced = false,
  frameNumBits = 4,
  lsbBits = 8,
  /** Frames a second, stated together with pic_struct_present_flag. */
  rate = undefined,
} = {}) {
  const vui = rate ? `100001${u(1, 32)}${u(2 * rate, 32)}10010` : '0';
  const size = ue(width - 1) + ue(rows - 1) + (interlaced ? '00' : '1');
  const sps =
    u(profile, 8) +
    u(0, 8) +
    u(30, 8) +
    ue(0) +
    ue(frameNumBits - 4) +
    ue(0) +
    ue(lsbBits - 4) +
    ue(2) +
    u(+gaps, 1) +
    size +
    '10' +
    vui;
  const pps = ue(0) + ue(0) + '00' + ue(0).repeat(3) + '000' + ue(0).repeat(3) + '101';

  /** `values` has a sample value per macroblock. Without it, `skipped` macroblocks are copied from the reference. */
  function slice({
    frameNum = 0,
    poc = 2 * frameNum,
    idr = false,
    reference = true,
    field,
    first = 0,
    redundant = 0,
    values,
    skipped = width - first,
    type = values ? 2 : 0,
  }) {
    let bits = ue(first) + ue(type) + ue(0) + u(frameNum % 2 ** frameNumBits, frameNumBits);
    if (interlaced) bits += field ? `1${+(field === 'bottom')}` : '0';
    bits += (idr ? ue(0) : '') + u(poc % 2 ** lsbBits, lsbBits) + ue(redundant) + (values ? '' : '00');
    bits += (reference ? (idr ? '00' : '0') : '') + ue(0) + ue(1);
    for (const value of values ?? []) {
      bits += ue(25);
      bits = bits.padEnd(8 * Math.ceil(bits.length / 8), '0') + u(value, 8).repeat(384);
    }
    return unit((reference ? 0x60 : 0) | (idr ? 5 : 1), values ? bits : bits + ue(skipped));
  }

  /** A picture timing message without clock timestamps. */
  const timing = (picStruct) => unit(6, u(1, 8) + u(1, 8) + u(picStruct, 4) + '0001');

  return { sets: [unit(0x67, sps), unit(0x68, pps)], slice, timing };
}

/** The value of each macroblock in the first line of each frame, or in `line`. */
export const valuesOf = (frames, line = 0) =>
  frames.map(
    ({
      views: [
        {
          planes: [{ data, width }],
        },
      ],
    }) => [data[line * width], data[line * width + 16]],
  );
