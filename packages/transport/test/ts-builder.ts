import { be16, be32, join } from './support.js';

function crc(data: Uint8Array) {
  let value = 0xffffffffn;
  for (const byte of data) {
    for (let bit = 7; bit >= 0; bit--) {
      const carry = Number(value >> 31n) ^ ((byte >> bit) & 1);
      value = ((value << 1n) & 0xffffffffn) ^ (carry ? 0x04c11db7n : 0n);
    }
  }
  return Number(value);
}

function timestamp(prefix: number, ticks: number) {
  const [high, middle, low] = [Math.floor(ticks / 2 ** 30), Math.floor(ticks / 2 ** 15), ticks].map((n) => n % 2 ** 15);
  return [(prefix << 4) | ((high & 7) << 1) | 1, ...be16(middle * 2 + 1), ...be16(low * 2 + 1)];
}

/** Writes a transport stream packet by packet, so that a test can then lose or spoil any of them. */
export class TsBuilder {
  readonly packets: Uint8Array[] = [];
  private readonly counters = new Map<number, number>();

  /** `programs` gives each program's streams as [type, PID]. */
  tables(programs: Record<number, [number, number][]>) {
    const numbers = Object.keys(programs).map(Number);
    this.section(
      0,
      0,
      1,
      numbers.flatMap((number) => [...be16(number), ...be16(0xf000 + number)]),
    );
    for (const number of numbers) {
      const streams = programs[number].flatMap(([type, pid]) => [type, ...be16(0xe000 + pid), 0xf0, 0]);
      this.section(0x1000 + number, 2, number, [0xff, 0xff, 0xf0, 0, ...streams]);
    }
    return this;
  }

  /** Returns the index of the first packet. Each holds 184 bytes, the first after a header of 19. */
  pes(pid: number, payload: Uint8Array, ticks: number, { sized = false } = {}) {
    const times = [...timestamp(3, (ticks + 3000) % 2 ** 33), ...timestamp(1, ticks % 2 ** 33)];
    const first = this.packets.length;
    this.packetise(
      pid,
      join([0, 0, 1, 0xe0, ...be16(sized ? payload.length + 13 : 0), 0x80, 0xc0, 10], times, payload),
    );
    return first;
  }

  private section(pid: number, table: number, id: number, body: number[]) {
    const section = join([table, ...be16(0xb000 + body.length + 9), ...be16(id), 0xc1, 0, 0], body);
    this.packetise(pid, join([0], section, be32(crc(section))));
  }

  private packetise(pid: number, data: Uint8Array) {
    for (let at = 0; at < data.length; at += 184) {
      const payload = data.subarray(at, at + 184);
      const counter = this.counters.get(pid) ?? 0;
      this.counters.set(pid, (counter + 1) & 15);
      const spare = 184 - payload.length;
      const stuffing = Array.from({ length: spare }, (_, index) => [spare - 1, 0][index] ?? 0xff);
      const header = [0x47, ...be16((at === 0 ? 0x4000 : 0) + pid), (spare > 0 ? 0x30 : 0x10) + counter];
      this.packets.push(join(header, stuffing, payload));
    }
  }
}
