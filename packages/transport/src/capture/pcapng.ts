import { uint32, viewOf } from '../bytes.js';
import type { DemuxContext } from '../input.js';
import type { Datagram } from './datagram.js';
import { NetworkReader, isKnownLink } from './network.js';
import { unsupportedLink } from './pcap.js';
import { MAX_RECORD_BYTES, type RecordFormat } from './records.js';

const Block = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 } as const;
/** Blocks that carry no packet have types up to this one, or are custom blocks. */
const LAST_PLAIN_BLOCK = 0x2ff;
const CUSTOM_BLOCKS = [0xbad, 0x40000bad];
const BYTE_ORDER_MARK = 0x1a2b3c4d;
/** Type, length and the repeated length. */
const MIN_BLOCK_BYTES = 12;
const PACKET_DATA_AT = 28;
const MAX_INTERFACES = 1024;
const INTERFACE_OPTIONS_AT = 16;
const IF_TSRESOL = 9;

interface Interface {
  readonly linkType: number;
  /** The unit of its timestamps, in seconds. */
  readonly tick: number;
}

function tickOf(view: DataView, little: boolean): number {
  for (let at = INTERFACE_OPTIONS_AT; at + 4 < view.byteLength; at += 4 + ((view.getUint16(at + 2, little) + 3) & ~3)) {
    const value = view.getUint8(at + 4);
    if (view.getUint16(at, little) === IF_TSRESOL) return (value & 0x80 ? 2 : 10) ** -(value & 0x7f);
  }
  return 1e-6;
}

export const isPcapng = (start: Uint8Array): boolean => uint32(start, 0) === Block.section;

/** The blocks of a pcapng file. Each section has its own byte order and interfaces. */
export class PcapngRecords implements RecordFormat {
  readonly headerBytes = MIN_BLOCK_BYTES;
  private readonly network = new NetworkReader();
  private little = true;
  private interfaces: Interface[] = [];

  constructor(private readonly context: DemuxContext) {}

  lengthAt(view: DataView, at: number): number | undefined {
    const type = view.getUint32(at, this.little);
    const section = type === Block.section;
    const length = view.getUint32(at + 4, section ? view.getUint32(at + 8) !== BYTE_ORDER_MARK : this.little);
    if (length % 4 !== 0 || length < MIN_BLOCK_BYTES || length > MAX_RECORD_BYTES) return undefined;
    const known = section || (type > 0 && type <= LAST_PLAIN_BLOCK) || CUSTOM_BLOCKS.includes(type);
    // Any other type may be for local use, as on macOS, or newer than this list. Damage will not repeat its length.
    const framed = at + length > view.byteLength || view.getUint32(at + length - 4, this.little) === length;
    return known || framed ? length : undefined;
  }

  datagramsOf(block: Uint8Array): readonly Datagram[] {
    const { little } = this;
    const view = viewOf(block);
    const type = view.getUint32(0, little);
    if (type === Block.section) {
      this.little = view.getUint32(8) !== BYTE_ORDER_MARK;
      this.interfaces = [];
    } else if (type === Block.interface && this.interfaces.length < MAX_INTERFACES) {
      this.interfaces.push({ linkType: view.getUint16(8, little), tick: tickOf(view, little) });
    } else if (type === Block.simplePacket) {
      return this.read(block.subarray(12, -4), 0, undefined);
    } else if ((type === Block.packet || type === Block.oldPacket) && block.length > PACKET_DATA_AT) {
      const frame = block.subarray(PACKET_DATA_AT, PACKET_DATA_AT + view.getUint32(20, little));
      const ticks = view.getUint32(12, little) * 2 ** 32 + view.getUint32(16, little);
      return this.read(frame, type === Block.packet ? view.getUint32(8, little) : view.getUint16(8, little), ticks);
    }
    return [];
  }

  end(): readonly Datagram[] {
    return this.network.end();
  }

  private read(frame: Uint8Array, interfaceId: number, ticks: number | undefined): readonly Datagram[] {
    if (interfaceId >= this.interfaces.length) return [];
    const { linkType, tick } = this.interfaces[interfaceId];
    if (!isKnownLink(linkType)) this.context.notice(unsupportedLink(linkType));
    return this.network.read(frame, linkType, ticks && ticks * tick);
  }
}
