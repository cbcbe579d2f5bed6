import { NO_BYTES, PACKET_BYTES, SYNC_BYTE, concat } from '@framemend/io';
import { parsePacket, type TsPacket } from './packet.js';

/** M2TS puts four bytes of arrival time before each packet. */
export const M2TS_STRIDE = 192;
/** Some DVB receivers keep 16 bytes of error correction after each packet. */
const STRIDES = [PACKET_BYTES, M2TS_STRIDE, 204];
/** Packets in a row that show a file to be a transport stream, and that restore sync in one. */
const RUN_TO_RECOGNISE = 5;
const RUN_TO_RESYNC = 3;

function isRun(bytes: Uint8Array, at: number, stride: number, packets: number): boolean {
  for (let i = at; i < at + packets * stride; i += stride) {
    if (bytes[i] !== SYNC_BYTE || (bytes[i + 3] & 0x30) === 0) return false;
  }
  return true;
}

function findRun(bytes: Uint8Array, from: number, stride: number, packets: number): number {
  let at = bytes.indexOf(SYNC_BYTE, from);
  while (at >= 0 && !isRun(bytes, at, stride, packets)) at = bytes.indexOf(SYNC_BYTE, at + 1);
  if (at < 0 || stride !== M2TS_STRIDE) return at;
  // The high bytes of the arrival time change slowly, and can look like sync bytes for a while.
  return [at + 4, at + 3].find((later) => isRun(bytes, later, stride, packets)) ?? at;
}

/** Where the first sync byte is and how far apart the packets are, if `bytes` holds a transport stream. */
export function findPackets(bytes: Uint8Array): { first: number; stride: number } | undefined {
  for (const stride of STRIDES) {
    const first = findRun(bytes, 0, stride, RUN_TO_RECOGNISE);
    if (first >= 0) return { first, stride };
  }
  return undefined;
}

/** Whether the payload of a datagram is made of packets. */
export function isTransportStream(bytes: Uint8Array): boolean {
  const aligned = bytes.length % PACKET_BYTES === 0 && bytes[0] === SYNC_BYTE && bytes.at(-PACKET_BYTES) === SYNC_BYTE;
  return aligned || findPackets(bytes)?.stride === PACKET_BYTES;
}

export interface PacketSink {
  packet(packet: TsPacket): void;
  /** Bytes passed over, in packets: a whole number if packets kept their places, negative if the last was short. */
  skipped(packets: number): void;
}

/** Finds packets in bytes that may start anywhere, and may lose or gain bytes anywhere. */
export class Framer {
  private rest = NO_BYTES;
  private inSync = false;
  /** Bytes from where the next packet was due to the start of `rest`. */
  private skipped = 0;

  constructor(
    private readonly stride: number,
    private readonly sink: PacketSink,
  ) {}

  push(chunk: Uint8Array): void {
    const { stride } = this;
    const bytes = this.rest.length > 0 ? concat([this.rest, chunk]) : chunk;
    let at = 0;
    for (;;) {
      if (!this.inSync) at = this.resync(bytes, at);
      if (!this.inSync || at + stride >= bytes.length) break;
      this.inSync = bytes[at + stride] === SYNC_BYTE;
      this.sink.packet(parsePacket(bytes.subarray(at, at + PACKET_BYTES), !this.inSync));
      // If bytes were lost, the next packet begins inside this one.
      this.skipped = this.inSync ? 0 : 1 - stride;
      at += this.inSync ? stride : 1;
    }
    this.rest = bytes.subarray(at);
  }

  /** Takes a datagram. A packet that ends where it does needs no later bytes to confirm it. */
  pushDatagram(bytes: Uint8Array): void {
    const count = bytes.length / this.stride;
    if (Number.isInteger(count) && isRun(bytes, 0, this.stride, count)) {
      this.rest = NO_BYTES;
      this.inSync = true;
    }
    // After an end, only a sync byte at the very start shows that packets have kept their places.
    this.inSync &&= this.rest.length > 0 || bytes[0] === SYNC_BYTE;
    this.push(bytes);
    if (!this.inSync || this.rest.length !== this.stride) return;
    this.sink.packet(parsePacket(this.rest, false));
    this.rest = NO_BYTES;
  }

  /** Gives up the last packet, and says whether it was cut short. */
  end(): boolean {
    const last = this.rest.subarray(0, PACKET_BYTES);
    const found = this.inSync && last.length > 0;
    if (found) this.sink.packet(parsePacket(last, false));
    this.rest = NO_BYTES;
    this.inSync = false;
    return found && last.length < PACKET_BYTES;
  }

  /** Where the next packet begins or, if none is in sight, where the search must go on. */
  private resync(bytes: Uint8Array, from: number): number {
    const found = findRun(bytes, from, this.stride, RUN_TO_RESYNC);
    const at = found >= 0 ? found : Math.max(from, bytes.length - RUN_TO_RESYNC * this.stride);
    this.skipped += at - from;
    if (found < 0) return at;
    if (this.skipped !== 0) this.sink.skipped(this.skipped / this.stride);
    this.inSync = true;
    return at;
  }
}
