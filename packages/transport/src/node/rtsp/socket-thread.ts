// The sockets of one RTSP connection, in a thread that knows nothing of the protocol.
import type dgram from 'node:dgram';
import type net from 'node:net';
import type threads from 'node:worker_threads';
import { Worker } from 'node:worker_threads';
import { MAX_HELD_BYTES } from '../../limits.js';

interface ThreadData {
  readonly host: string;
  readonly port: number;
  /** How many pairs of neighbouring UDP ports to bind, for RTP and RTCP. */
  readonly pairs: number;
  /** One shared number: the bytes that have been posted and not yet taken. */
  readonly backlog: Int32Array;
  readonly maxBacklog: number;
}

/** Bytes on the connection or, with the index of a UDP socket, a datagram. */
export interface Arrival {
  readonly data: Uint8Array;
  readonly socket?: number;
}

/** Bytes for the connection, or a datagram from one of the UDP sockets to a port of the server. */
export type Sending = Arrival & { readonly port?: number };

/** What has happened up to `time`. One comes at least every 20 ms, so time-outs can go by these alone. */
export interface Tick {
  readonly time: number;
  readonly arrivals: readonly Arrival[];
  /** The connection is made, and the UDP sockets have these ports. */
  readonly ports?: readonly number[];
  /** The connection has ended, or could not be made. */
  readonly closed?: { readonly errno?: number; readonly message: string };
}

/**
 * Runs in a thread of its own, because the kernel's buffers overflow while the main thread decodes a picture or
 * waits for a player. It is sent there as text, so it may use nothing outside itself.
 */
function run(
  { connect }: typeof net,
  { createSocket }: typeof dgram,
  { parentPort, workerData }: typeof threads,
): void {
  const [TICK_MS, OVERHEAD_BYTES, MAX_BINDS] = [20, 256, 100];
  const { host, port, pairs, backlog, maxBacklog } = workerData as ThreadData;
  const connection = connect({ host, port, noDelay: true });
  const sockets: dgram.Socket[] = [];
  let server: string | undefined;
  let arrivals: Arrival[] = [];
  const isFull = (): boolean => Atomics.load(backlog, 0) >= maxBacklog;
  const post = (news?: Partial<Tick>): void => {
    const cost = arrivals.reduce((sum, { data }) => sum + data.length + OVERHEAD_BYTES, OVERHEAD_BYTES);
    Atomics.add(backlog, 0, cost);
    parentPort!.postMessage([{ time: Number(process.hrtime.bigint()) / 1e9, arrivals, ...news }, cost]);
    arrivals = [];
    // Datagrams can be dropped, but the bytes of a connection must wait.
    if (isFull()) connection.pause();
  };
  const receive = (data: Uint8Array, socket?: number): void => {
    if (arrivals.push({ data: new Uint8Array(data), socket }) === 1) setImmediate(post);
  };
  const bind = (port: number): Promise<dgram.Socket | undefined> =>
    new Promise((resolve) => {
      const socket = createSocket(connection.localFamily === 'IPv6' ? 'udp6' : 'udp4');
      socket.on('error', () => resolve(undefined)).bind(port, connection.localAddress, () => resolve(socket));
    });
  const adopt = (socket: dgram.Socket): void => {
    const index = sockets.push(socket) - 1;
    socket.on('message', (data, from) => from.address === server && !isFull() && receive(data, index));
    try {
      socket.setRecvBufferSize(maxBacklog / 4);
    } catch {
      // Most systems cap the size; some refuse instead, and their default then has to do.
    }
  };
  connection.on('connect', async () => {
    server = connection.remoteAddress;
    for (let binds = 0; sockets.length < 2 * pairs && binds < MAX_BINDS; binds++) {
      const even = await bind(0);
      const odd = even && even.address().port % 2 === 0 && (await bind(even.address().port + 1));
      if (odd) [even, odd].forEach(adopt);
      else even?.close();
    }
    post({ ports: sockets.map((socket) => socket.address().port) });
  });
  connection.on('data', receive).on('end', () => post({ closed: { message: 'it was closed at once' } }));
  connection.on('error', (error: NodeJS.ErrnoException & Partial<AggregateError>) => {
    // A name with several addresses fails once for each.
    const { errno, message } = error.errors?.[0] ?? error;
    post({ closed: { errno, message } });
  });
  parentPort!.on('message', ({ data, socket, port }: Sending) => {
    if (socket !== undefined) sockets[socket].send(data, port, server, () => undefined);
    else if (connection.writable && connection.writableLength < maxBacklog) connection.write(data);
  });
  setInterval(() => {
    if (isFull()) return;
    connection.resume();
    post();
  }, TICK_MS);
}

export interface SocketThread {
  send(sending: Sending): void;
  /** Closes the sockets. */
  stop(): void;
}

/** Datagrams are taken only from the address that the connection has reached, and sent only there. */
export function startSocketThread(
  host: string,
  port: number,
  pairs: number,
  onTick: (tick: Tick) => void,
): SocketThread {
  const backlog = new Int32Array(new SharedArrayBuffer(4));
  const workerData: ThreadData = { host, port, pairs, backlog, maxBacklog: MAX_HELD_BYTES };
  const script = `(${run})(require('node:net'), require('node:dgram'), require('node:worker_threads'))`;
  const worker = new Worker(script, { eval: true, execArgv: [], workerData });
  worker.on('error', ({ message }) => onTick({ time: Infinity, arrivals: [], closed: { message } }));
  worker.on('message', ([tick, cost]: [Tick, number]) => {
    Atomics.sub(backlog, 0, cost);
    onTick(tick);
  });
  return {
    send: (sending) => worker.postMessage(sending),
    stop: () => void worker.removeAllListeners('message').terminate(),
  };
}
