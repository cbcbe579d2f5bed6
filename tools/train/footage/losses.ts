// The ways in which training streams lose data. They work on NAL units, as a transport would hand them on.
import type { NalUnit } from '@framemend/bitstream-model';
import type { Random } from '../random.js';

const PACKET_BYTES = 1250;
const SLICE_TYPES = [1, 5, 20];
const SECOND_VIEW_SLICE = 20;
/** No decoder can tell that the first or the last pictures are missing, so those arrive, or some of them. */
const SPARED_AT_END = 5;

/** Is asked once for each packet, in order. `picture` counts in decoding order. */
export type Channel = (picture: number) => boolean;

export interface Loss {
  /** What is lost as one: a packet that carries a piece of one slice, one that runs on over slices, a slice or a picture. */
  readonly unit: 'packet' | 'datagram' | 'slice' | 'picture';
  readonly channel: Channel;
  readonly secondViewOnly?: boolean;
}

/** Gilbert's chain: `share` of the packets, in runs of `burst` on average. */
export function steady(random: Random, share: number, burst: number): Channel {
  const afterLoss = Math.max(1 - 1 / burst, share);
  let lost = false;
  return () => (lost = random.chance(lost ? afterLoss : (share * (1 - afterLoss)) / (1 - share)));
}

/** A few packets now and then. */
export function glitches(random: Random, pictures: number): Channel {
  let [next, remaining] = [random.integer(2, pictures), 0];
  return (picture) => {
    if (picture >= next && random.chance(0.5))
      [next, remaining] = [picture + random.integer(8, 2 * pictures), random.integer(1, 3)];
    return remaining-- > 0;
  };
}

/** Runs of 2 to 40 pictures, which may begin and end within one. */
export function outages(random: Random): Channel {
  let [start, end] = [0, -10];
  return (picture) => {
    if (picture > end) {
      start = end + random.integer(15, 45);
      end = start + Math.round(random.scale(2, 40));
    }
    return picture === start || picture === end ? random.chance(0.7) : picture > start;
  };
}

const isSlice = ({ data }: NalUnit): boolean => SLICE_TYPES.includes(data[0] & 31);

/** first_mb_in_slice is 0. */
const startsPicture = ({ data }: NalUnit): boolean => (data[0] & 31) !== SECOND_VIEW_SLICE && data[1] >= 0x80;

/** What is left of `units`. Parameter sets always arrive. */
export function lose(units: readonly NalUnit[], { unit, channel, secondViewOnly }: Loss): NalUnit[] {
  const pictures = units.filter((each) => isSlice(each) && startsPicture(each)).length;
  const arrived: NalUnit[] = [];
  let [picture, room, isLost, packetsLost] = [-1, 0, false, 0];
  for (const each of units) {
    if (!isSlice(each)) {
      arrived.push(each);
      continue;
    }
    if (startsPicture(each)) picture++;
    if (unit === 'picture' ? startsPicture(each) : unit !== 'datagram') room = 0;
    const isExposed = picture > 0 ? picture < pictures - SPARED_AT_END : unit === 'slice' && !startsPicture(each);
    let intact = each.data.length;
    let lostWithin = 0;
    for (let sent = 0; sent < each.data.length;) {
      if (room === 0)
        [room, isLost] = [unit === 'slice' || unit === 'picture' ? Infinity : PACKET_BYTES, channel(picture)];
      if (isLost && isExposed && (!secondViewOnly || (each.data[0] & 31) === SECOND_VIEW_SLICE)) {
        intact = Math.min(intact, sent);
        lostWithin++;
      }
      const taken = Math.min(room, each.data.length - sent);
      [sent, room] = [sent + taken, room - taken];
    }
    if (intact > 0) {
      arrived.push({
        ...each,
        data: each.data.subarray(0, intact),
        checked: true,
        truncated: lostWithin > 0,
        packetsLost,
      });
      packetsLost = 0;
    }
    packetsLost += lostWithin;
  }
  return arrived;
}
