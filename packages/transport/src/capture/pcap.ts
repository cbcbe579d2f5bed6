import { InputError } from '@framemend/bitstream-model';
import { uint32, viewOf } from '../bytes.js';
import { NetworkReader, isKnownLink } from './network.js';
import { MAX_RECORD_BYTES, type RecordFormat } from './records.js';

/** For times in microseconds and in nanoseconds. */
const BIG_ENDIAN_MAGICS = [0xa1b2c3d4, 0xa1b23c4d];
const LITTLE_ENDIAN_MAGICS = [0xd4c3b2a1, 0x4d3cb2a1];
const RECORD_HEADER_BYTES = 16;

export const PCAP_HEADER_BYTES = 24;

export const isPcap = (start: Uint8Array): boolean =>
  [...BIG_ENDIAN_MAGICS, ...LITTLE_ENDIAN_MAGICS].includes(uint32(start, 0));

export const unsupportedLink = (linkType: number): string =>
  `the capture's link type ${linkType} is not supported, only Ethernet, Linux cooked, loopback and raw IP`;

/** The records of the pcap file that begins with `header`. */
export function pcapRecords(header: Uint8Array): RecordFormat {
  if (header.length < PCAP_HEADER_BYTES) throw new InputError('the capture ends inside its header');
  const little = LITTLE_ENDIAN_MAGICS.includes(uint32(header, 0));
  const linkType = viewOf(header).getUint32(20, little) & 0xffff;
  if (!isKnownLink(linkType)) throw new InputError(unsupportedLink(linkType));
  const tick = viewOf(header).getUint32(0, little) === BIG_ENDIAN_MAGICS[0] ? 1e-6 : 1e-9;
  const network = new NetworkReader();
  return {
    headerBytes: RECORD_HEADER_BYTES,
    lengthAt(view, at) {
      const [captured, original] = [view.getUint32(at + 8, little), view.getUint32(at + 12, little)];
      const plausible = captured > 0 && captured <= original && original <= MAX_RECORD_BYTES;
      return plausible ? RECORD_HEADER_BYTES + captured : undefined;
    },
    datagramsOf(record) {
      const view = viewOf(record);
      const time = view.getUint32(0, little) + view.getUint32(4, little) * tick;
      return network.read(record.subarray(RECORD_HEADER_BYTES), linkType, time);
    },
    end: () => network.end(),
  };
}
