import { InputError } from '@framemend/bitstream-model';
import { explain } from '@framemend/io/node';
import type { RtspAddress } from '../../rtsp/address.js';
import {
  MessageReader,
  ProtocolError,
  headerOf,
  interleaved,
  messageBytes,
  type ChannelPacket,
  type Message,
} from '../../rtsp/messages.js';
import { now } from '../arrival.js';
import type { Login } from './login.js';
import { startSocketThread, type SocketThread, type Tick } from './socket-thread.js';

export const Status = { unauthorised: 401, sessionNotFound: 454 } as const;
/** Enough for a first challenge, a stale one and both readings of a password. */
const MAX_CHALLENGES = 4;
/** Channels of the connection have eight bits. From this one on, they stand for the UDP sockets. */
export const FIRST_UDP_CHANNEL = 256;
/** The requests of a server that only ask whether we are still there. */
const PINGS = ['OPTIONS', 'GET_PARAMETER', 'SET_PARAMETER'];

type Headers = Readonly<Record<string, string>>;

/** The server cannot be reached or does not deliver, which may pass. */
export class Unavailable extends InputError {}

export class HungUp extends Unavailable {}

export const isSuccess = ({ status = 0 }: Message): boolean => status >= 200 && status < 300;

/**
 * The requests and packets of one connection. Its time is that of the socket thread's ticks, so nothing times out
 * for having waited in a queue while pictures were decoded.
 */
export class Connection {
  /** In seconds. */
  time = now();
  /** Those of the UDP sockets, once it is made. */
  ports: readonly number[] | undefined;
  /** Why it has ended, if it has. Datagrams may still come. */
  failure: Unavailable | undefined;
  session: string | undefined;
  /** Is called at every tick, with what came. */
  onPackets: ((packets: ChannelPacket[]) => void) | undefined;
  private readonly thread: SocketThread;
  private readonly reader = new MessageReader();
  private readonly waiting = new Set<() => void>();
  private sequence = 0;
  private reply: Message | undefined;
  private isGarbled = false;

  /** `pairs` of UDP ports are bound. `timeout` is the seconds that the server has for each answer. */
  constructor(
    private readonly address: RtspAddress,
    private readonly login: Login,
    pairs: number,
    private readonly timeout: number,
  ) {
    this.thread = startSocketThread(address.host, address.port, pairs, (tick) => this.receive(tick));
  }

  /** Resolves with the first value that `check` gives at a tick, or rejects with what it throws. */
  until<Result>(check: () => Result | undefined): Promise<Result> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        try {
          const result = check();
          if (result === undefined) return;
          resolve(result);
        } catch (error) {
          reject(error);
        }
        this.waiting.delete(look);
      };
      this.waiting.add(look);
      look();
    });
  }

  /** One at a time. It is asked again if the server wants a login. */
  async request(method: string, url: string, headers: Headers = {}, timeout = this.timeout): Promise<Message> {
    await this.answer(() => this.ports, timeout);
    for (let challenges = 0; challenges < MAX_CHALLENGES; challenges++) {
      const all = {
        ...{ CSeq: String(++this.sequence), 'User-Agent': 'framemend', Session: this.session },
        ...{ Authorization: this.login.authorization(method, url), ...headers },
      };
      const sequence = this.sequence;
      this.reply = undefined;
      this.thread.send({ data: messageBytes(`${method} ${url} RTSP/1.0`, all) });
      const reply = await this.answer(() => (sequence === this.sequence ? this.reply : undefined), timeout);
      this.login.isPending = false;
      if (reply.status !== Status.unauthorised) return reply;
      this.login.challenged(reply.headers.get('www-authenticate') ?? [], challenges > 0);
    }
    throw this.login.refusal();
  }

  /** `port` is the server's, for a channel of UDP. */
  send(packet: ChannelPacket, port?: number): void {
    const socket = packet.channel - FIRST_UDP_CHANNEL;
    if (socket < 0) this.thread.send({ data: interleaved(packet) });
    else if (port) this.thread.send({ data: packet.data, socket, port });
  }

  close(): void {
    this.thread.stop();
    this.failure ??= new Unavailable(`the input was closed before ${this.address.name} had answered`);
    for (const look of this.waiting) look();
  }

  private answer<Result>(check: () => Result | undefined, timeout: number): Promise<Result> {
    const deadline = now() + timeout;
    return this.until(() => {
      const result = check();
      if (result !== undefined) return result;
      if (this.failure) throw this.failure;
      if (this.time > deadline) throw new Unavailable(`${this.address.name} did not answer within ${timeout} s`);
      return undefined;
    });
  }

  private receive({ time, arrivals, ports, closed }: Tick): void {
    const { name } = this.address;
    const packets: ChannelPacket[] = [];
    this.time = time;
    this.ports ??= ports;
    for (const { data, socket } of arrivals) {
      if (socket !== undefined) packets.push({ channel: FIRST_UDP_CHANNEL + socket, data });
      else if (!this.isGarbled) this.read(data, packets);
    }
    if (closed && this.ports) this.failure ??= new HungUp(`${name} closed the connection`);
    else if (closed) this.failure ??= new Unavailable(explain(`connect to ${name}`, closed).message);
    this.onPackets?.(packets);
    for (const look of this.waiting) look();
  }

  private read(bytes: Uint8Array, packets: ChannelPacket[]): void {
    try {
      for (const item of this.reader.push(bytes)) {
        if ('channel' in item) packets.push(item);
        else this.take(item);
      }
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.isGarbled = true;
      this.failure ??= new Unavailable(`${this.address.name} ${error.message}`);
    }
  }

  private take(message: Message): void {
    const { method } = message;
    const sequence = headerOf(message, 'cseq');
    if (method) {
      const status = PINGS.includes(method) ? '200 OK' : '501 Not Implemented';
      this.thread.send({ data: messageBytes(`RTSP/1.0 ${status}`, { CSeq: sequence, Session: this.session }) });
    } else if (!(Number(sequence) > 0 && Number(sequence) < this.sequence)) {
      // Some cameras leave the number out. One that is too low answers a request that was given up.
      this.reply = message;
    }
  }
}
