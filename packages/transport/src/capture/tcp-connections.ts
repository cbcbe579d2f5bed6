import { MAX_HELD_BYTES } from '../limits.js';
import { hostOf, type Datagram } from './datagram.js';
import { beginsMessage, type RtspMessage } from './rtsp-message.js';
import { Deframer } from './tcp-deframer.js';
import { TcpStream, type Segment } from './tcp-stream.js';

/** How many directions of connections are followed at once, and how many UDP ports that RTSP has set up. */
const MAX_DIRECTIONS = 128;
const MAX_DESCRIBED_PORTS = 256;

/** One direction of a connection. */
interface Direction {
  readonly hosts: string;
  /** The sequence number of its first byte, if the capture shows it. */
  readonly first: number | undefined;
  readonly stream: TcpStream;
  readonly deframer: Deframer;
  /** Found, and not yet passed on. */
  readonly packets: Datagram[];
  hasBegun?: boolean;
  sdp?: string;
}

/** Finds the RTP in the TCP connections of a capture, and the session descriptions that RTSP gives in them. */
export class TcpConnections {
  /** The one that was heard last comes last. */
  private readonly directions = new Map<string, Direction>();
  private readonly descriptions = new Map<string, string>();
  private readonly datagrams: Datagram[] = [];
  private waitingBytes = 0;

  /** `opens` says that the segment has the SYN flag, and then its sequence number is that of its data. */
  push(source: string, address: string, segment: Segment, opens: boolean): void {
    const key = `${source} ${address}`;
    const known = this.directions.get(key);
    if (known && opens && known.first !== segment.sequence) this.close(key);
    if (segment.length === 0 && !opens) return;
    const first = opens || (!known && beginsMessage(segment.data)) ? segment.sequence : undefined;
    const direction = this.directions.get(key) ?? this.open(source, address, first);
    this.directions.delete(key);
    this.directions.set(key, direction);
    if (direction.deframer.foreign) return;
    const before = direction.stream.waitingBytes;
    direction.stream.push(segment);
    this.waitingBytes += direction.stream.waitingBytes - before;
    this.passOn(direction);
    if (this.waitingBytes > MAX_HELD_BYTES) for (const other of this.directions.values()) this.flush(other);
  }

  /** The session description of the RTP that goes to a UDP `address`, if RTSP has set that up. */
  descriptionOf(address: string): string | undefined {
    return this.descriptions.get(address);
  }

  /** The packets that are complete. */
  take(): Datagram[] {
    return this.datagrams.splice(0);
  }

  end(): Datagram[] {
    for (const key of this.directions.keys()) this.close(key);
    return this.take();
  }

  private open(source: string, address: string, first: number | undefined): Direction {
    const { directions } = this;
    if (directions.size >= MAX_DIRECTIONS) {
      const keys = [...directions.keys()];
      this.close(keys.find((key) => !directions.get(key)!.deframer.framing) ?? keys[0]);
    }
    const deframer = new Deframer({
      packet: (packet) => direction.packets.push({ ...packet, source, address, sdp: direction.sdp }),
      message: (message) => this.note(message, direction, hostOf(address)),
    });
    const hosts = `${hostOf(source)} ${hostOf(address)}`;
    const direction: Direction = { hosts, first, deframer, packets: [], stream: new TcpStream(deframer, first) };
    return direction;
  }

  private passOn(direction: Direction): void {
    if (direction.packets.length > 0 && !direction.hasBegun) {
      direction.hasBegun = true;
      // A client that connects again has given up its old connection, whose last packets must come first.
      for (const other of this.directions.values()) {
        if (other === direction) break;
        if (other.hosts === direction.hosts) this.flush(other);
      }
    }
    for (const packet of direction.packets.splice(0)) this.datagrams.push(packet);
  }

  private note({ sdp, clientPort }: RtspMessage, direction: Direction, client: string): void {
    const { descriptions } = this;
    direction.sdp = sdp ?? direction.sdp;
    if (clientPort === undefined || direction.sdp === undefined) return;
    descriptions.set(`${client}:${clientPort}`, direction.sdp);
    if (descriptions.size > MAX_DESCRIBED_PORTS) descriptions.delete(descriptions.keys().next().value!);
  }

  private flush(direction: Direction): void {
    this.waitingBytes -= direction.stream.waitingBytes;
    direction.stream.flush();
    direction.deframer.read();
    this.passOn(direction);
  }

  private close(key: string): void {
    const direction = this.directions.get(key)!;
    this.flush(direction);
    direction.deframer.gap(Infinity);
    this.passOn(direction);
    this.directions.delete(key);
  }
}
