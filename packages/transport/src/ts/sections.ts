import { concat, crc32, uint16 } from '@framemend/io';
import type { TsPacket } from './packet.js';

const STUFFING = 0xff;

/** Joins the packets of one PID into sections (2.4.4). Damaged ones are dropped, since tables are sent again. */
export class SectionReader {
  private pending: Uint8Array | undefined;

  /** The intact sections that end in this packet, each without its CRC. */
  push({ payload, unitStart }: TsPacket): Uint8Array[] {
    if (!payload) return [];
    if (!unitStart) return this.pending ? this.split(concat([this.pending, payload])) : [];
    const start = 1 + payload[0];
    const ended = this.pending ? this.split(concat([this.pending, payload.subarray(1, start)])) : [];
    return [...ended, ...this.split(payload.subarray(start))];
  }

  private split(bytes: Uint8Array): Uint8Array[] {
    const sections: Uint8Array[] = [];
    this.pending = undefined;
    while (bytes.length > 0 && bytes[0] !== STUFFING) {
      const length = 3 + (uint16(bytes, 1) & 0x0fff);
      if (length > bytes.length) {
        this.pending = bytes;
        break;
      }
      if (crc32(bytes.subarray(0, length)) === 0) sections.push(bytes.subarray(0, length - 4));
      bytes = bytes.subarray(length);
    }
    return sections;
  }
}
