import { InputError, type Ratio } from '@framemend/bitstream-model';

/** Table A-1 from level 3 on, which allows every vector that the search can find: level_idc, MaxMBPS, MaxFS. */
const LEVELS = [
  [30, 40_500, 1620],
  [31, 108_000, 3600],
  [32, 216_000, 5120],
  [40, 245_760, 8192],
  [42, 522_240, 8704],
  [50, 589_824, 22_080],
  [51, 983_040, 36_864],
  [52, 2_073_600, 36_864],
  [60, 4_177_920, 139_264],
  [61, 8_355_840, 139_264],
  [62, 16_711_680, 139_264],
];
const ASSUMED_FRAME_RATE = { numerator: 30, denominator: 1 };

/** The lowest level_idc for the size and frame rate. The bit rate at a constant QP is not known beforehand. */
export function levelOf(mbWidth: number, mbHeight: number, frameRate: Ratio = ASSUMED_FRAME_RATE): number {
  const size = mbWidth * mbHeight;
  const largeEnough = LEVELS.filter(
    ([, , maxSize]) => size <= maxSize && Math.max(mbWidth, mbHeight) ** 2 <= 8 * maxSize,
  );
  if (largeEnough.length === 0)
    throw new InputError(`a picture of ${mbWidth}x${mbHeight} macroblocks is not within level 6.2`);
  const fastEnough = largeEnough.find(([, maxRate]) => size * frameRate.numerator <= maxRate * frameRate.denominator);
  return (fastEnough ?? largeEnough[largeEnough.length - 1])[0];
}
