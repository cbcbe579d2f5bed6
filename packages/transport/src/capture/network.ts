import { uint16, uint32 } from '../bytes.js';
import type { Datagram } from './datagram.js';
import { Reassembler } from './reassembler.js';
import { TcpConnections } from './tcp-connections.js';

/** Per link type (the LINKTYPE registry of tcpdump): the length of its header, and where that names the protocol. */
const LINKS: Readonly<Record<number, { readonly length: number; readonly protocolAt?: number }>> = {
  0: { length: 4 }, // BSD loopback
  1: { length: 14, protocolAt: 12 }, // Ethernet
  12: { length: 0 }, // raw IP, as most systems number it
  14: { length: 0 }, // raw IP, as OpenBSD does
  101: { length: 0 }, // raw IP
  108: { length: 4 }, // OpenBSD loopback
  113: { length: 16, protocolAt: 14 }, // Linux cooked
  228: { length: 0 }, // IPv4
  229: { length: 0 }, // IPv6
  276: { length: 20, protocolAt: 0 }, // Linux cooked, version 2
};

const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const IP_ETHER_TYPES = [0x0800, 0x86dd];
const TCP = 6;
const TCP_HEADER_BYTES = 20;
const TCP_SYN = 0x02;
const UDP = 17;
const UDP_HEADER_BYTES = 8;
const IPV6_HEADER_BYTES = 40;
const IPV6_FRAGMENT = 44;
/** Hop-by-hop, routing and destination options (RFC 8200, section 4). */
const IPV6_OPTIONS = [0, 43, 60];

export const isKnownLink = (linkType: number): boolean => linkType in LINKS;

function ipPacketOf(frame: Uint8Array, linkType: number): Uint8Array | undefined {
  if (!isKnownLink(linkType)) return undefined;
  let { length } = LINKS[linkType];
  const { protocolAt } = LINKS[linkType];
  if (protocolAt === undefined) return frame.subarray(length);
  let protocol = uint16(frame, protocolAt);
  for (; VLAN_TAGS.includes(protocol); length += 4) protocol = uint16(frame, length + 2);
  return IP_ETHER_TYPES.includes(protocol) ? frame.subarray(length) : undefined;
}

/** What an IP packet carries. */
interface IpPayload {
  readonly hosts: readonly [from: string, to: string];
  readonly protocol: number;
  readonly bytes: Uint8Array;
  /** How many more bytes it had than the capture kept. */
  readonly cut: number;
}

const ipv4Name = (bytes: Uint8Array, at: number): string =>
  `${bytes[at]}.${bytes[at + 1]}.${bytes[at + 2]}.${bytes[at + 3]}`;

function ipv6Name(bytes: Uint8Array): string {
  const groups = Array.from({ length: 8 }, (_, index) => uint16(bytes, 2 * index).toString(16));
  return `[${groups.join(':').replace(/(^|:)0(:0)+(:|$)/, '::')}]`;
}

/**
 * Takes the UDP datagrams, and the RTP in TCP, out of captured frames. Checksums are ignored: a sender's own capture
 * lacks them.
 */
export class NetworkReader {
  private readonly fragments = new Reassembler();
  private readonly connections = new TcpConnections();

  read(frame: Uint8Array, linkType: number, time: number | undefined): readonly Datagram[] {
    const packet = ipPacketOf(frame, linkType);
    if (!packet) return [];
    const version = packet[0] >> 4;
    const payload = version === 4 ? this.readIpv4(packet) : version === 6 ? this.readIpv6(packet) : undefined;
    if (payload?.protocol !== UDP && payload?.protocol !== TCP) return [];
    const { hosts, protocol, bytes, cut } = payload;
    const [source, address] = [`${hosts[0]}:${uint16(bytes, 0)}`, `${hosts[1]}:${uint16(bytes, 2)}`];
    if (protocol === UDP) {
      if (bytes.length <= UDP_HEADER_BYTES) return [];
      const [length, sdp] = [uint16(bytes, 4), this.connections.descriptionOf(address)];
      // A view would keep a whole chunk of the file, with all its other traffic, for as long as it is held.
      const data = bytes.slice(UDP_HEADER_BYTES, length);
      return [{ data, source, address, truncated: bytes.length < length, time, sdp }];
    }
    const headerBytes = 4 * (bytes[12] >> 4);
    if (headerBytes < TCP_HEADER_BYTES || headerBytes > bytes.length) return [];
    const [data, opens] = [bytes.subarray(headerBytes), (bytes[13] & TCP_SYN) !== 0];
    const sequence = (uint32(bytes, 4) + Number(opens)) >>> 0;
    this.connections.push(source, address, { sequence, data, length: data.length + cut, time }, opens);
    return this.connections.take();
  }

  end(): readonly Datagram[] {
    return this.connections.end();
  }

  /** RFC 791, section 3.1. */
  private readIpv4(packet: Uint8Array): IpPayload | undefined {
    const hosts = [ipv4Name(packet, 12), ipv4Name(packet, 16)] as const;
    // A segment that the network card is to divide is captured without a length.
    const [protocol, length] = [packet[9], uint16(packet, 2) || packet.length];
    const payload = packet.subarray(4 * (packet[0] & 0x0f), length);
    const [offset, more] = [8 * (uint16(packet, 6) & 0x1fff), (packet[6] & 0x20) !== 0];
    if (offset === 0 && !more) return { hosts, protocol, bytes: payload, cut: Math.max(0, length - packet.length) };
    const bytes = this.fragments.add(`${hosts} ${protocol} ${uint16(packet, 4)}`, offset, payload, more);
    return bytes && { hosts, protocol, bytes, cut: 0 };
  }

  /** RFC 8200, section 3. */
  private readIpv6(packet: Uint8Array): IpPayload | undefined {
    const length = uint16(packet, 4) ? IPV6_HEADER_BYTES + uint16(packet, 4) : packet.length;
    let [next, payload] = [packet[6], packet.subarray(IPV6_HEADER_BYTES, length)];
    while (IPV6_OPTIONS.includes(next)) [next, payload] = [payload[0], payload.subarray(8 + 8 * payload[1])];
    const hosts = [ipv6Name(packet.subarray(8)), ipv6Name(packet.subarray(24))] as const;
    if (next !== IPV6_FRAGMENT)
      return { hosts, protocol: next, bytes: payload, cut: Math.max(0, length - packet.length) };
    const [key, offset] = [`${hosts} ${uint32(payload, 4)}`, uint16(payload, 2) & 0xfff8];
    const bytes = this.fragments.add(key, offset, payload.subarray(8), (payload[3] & 1) !== 0);
    return bytes && { hosts, protocol: payload[0], bytes, cut: 0 };
  }
}
