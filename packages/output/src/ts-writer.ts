// A transport stream of one sound track, for FFmpeg, which finds the frames of any codec in it.
import {
  NO_BYTES,
  PACKET_BYTES,
  PAT_PID,
  SYNC_BYTE,
  TICKS_PER_SECOND,
  concat,
  crc32,
  viewOf,
  type TransportSound,
} from '@framemend/io';

const [MAP_PID, SOUND_PID] = [0x20, 0x21];
const PAYLOAD_BYTES = 184;
const CRC_BYTES = 4;
const StreamId = { private: 0xbd, sound: 0xc0 } as const;
/** The stream types from this one on, and the private one, are not MPEG's own. */
const [FIRST_USER_TYPE, PRIVATE_TYPE] = [0x80, 0x06];
const MAX_PES_LENGTH = 0xffff;

const twoBytes = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];

/** The only section of a table for program 1, after its pointer field (H.222.0, 2.4.4). */
function section(tableId: number, content: number[]): Uint8Array {
  const body = [0, 1, 0xc1, 0, 0, ...content];
  const bytes = Uint8Array.of(0, tableId, ...twoBytes(0xb000 | (body.length + CRC_BYTES)), ...body, 0, 0, 0, 0);
  viewOf(bytes).setInt32(bytes.length - CRC_BYTES, crc32(bytes.subarray(1, -CRC_BYTES)));
  return bytes;
}

export class TsSoundWriter {
  private readonly counters = new Map<number, number>();

  constructor(private readonly format: TransportSound) {}

  header(): Uint8Array {
    const { streamType, descriptors } = this.format;
    const pid = twoBytes(0xe000 | SOUND_PID);
    const map = [...pid, 0xf0, 0, streamType, ...pid, ...twoBytes(0xf000 | descriptors.length), ...descriptors];
    return concat([
      this.packets(PAT_PID, section(0, [0, 1, ...twoBytes(0xe000 | MAP_PID)])),
      this.packets(MAP_PID, section(2, map)),
    ]);
  }

  /** A PES packet (2.4.3.6) that is played at `time` seconds. */
  packet(data: Uint8Array, time: number): Uint8Array {
    const { streamType } = this.format;
    const id = streamType === PRIVATE_TYPE || streamType >= FIRST_USER_TYPE ? StreamId.private : StreamId.sound;
    const ticks = Math.round(time * TICKS_PER_SECOND);
    const part = (shift: number): number => ((Math.floor(ticks / 2 ** shift) & 0x7fff) << 1) | 1;
    const header = [0x80, 0x80, 5, 0x20 | (part(30) & 0x0f), ...twoBytes(part(15)), ...twoBytes(part(0))];
    const length = header.length + data.length;
    if (length > MAX_PES_LENGTH) return NO_BYTES;
    return this.packets(SOUND_PID, concat([Uint8Array.of(0, 0, 1, id, ...twoBytes(length), ...header), data]));
  }

  private packets(pid: number, payload: Uint8Array): Uint8Array {
    const count = Math.ceil(payload.length / PAYLOAD_BYTES);
    const bytes = new Uint8Array(count * PACKET_BYTES).fill(0xff);
    for (let index = 0; index < count; index++) {
      const part = payload.subarray(index * PAYLOAD_BYTES, (index + 1) * PAYLOAD_BYTES);
      const [counter, stuffing] = [this.counters.get(pid) ?? 0, PAYLOAD_BYTES - part.length];
      const header = [SYNC_BYTE, ...twoBytes(pid | (index === 0 ? 0x4000 : 0)), (stuffing ? 0x30 : 0x10) | counter];
      bytes.set([...header, ...[stuffing - 1, 0].slice(0, stuffing)], index * PACKET_BYTES);
      bytes.set(part, (index + 1) * PACKET_BYTES - part.length);
      this.counters.set(pid, (counter + 1) & 0x0f);
    }
    return bytes;
  }
}
