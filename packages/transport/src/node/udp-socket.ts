import type dgram from 'node:dgram';
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { explain } from '@framemend/io/node';
import type { Datagram, DatagramBatch } from '../capture/datagram.js';
import { MAX_HELD_BYTES } from '../limits.js';
import type threads from 'node:worker_threads';

/** Where to listen. */
export interface Endpoint {
  /** An IP address of this machine, or a multicast group. */
  readonly address: string;
  readonly port: number;
}

interface SocketData extends Endpoint {
  readonly multicast: boolean;
  /** One shared number: the bytes that have been posted and not yet taken. */
  readonly backlog: Int32Array;
  readonly maxBacklog: number;
}

type Message =
  | { readonly port: number }
  | { readonly failure: { errno?: number; message: string } }
  | { readonly time: number; readonly datagrams: Datagram[]; readonly cost: number }
  | 'closed';

/**
 * Runs in a thread of its own, because the kernel's buffer overflows while the main thread decodes a picture or
 * waits for a player. It is sent there as text, so it may use nothing outside itself.
 */
function receive({ createSocket }: typeof dgram, { parentPort, workerData }: typeof threads): void {
  const [TICK_MS, OVERHEAD_BYTES] = [20, 256];
  const { address, port, multicast, backlog, maxBacklog } = workerData as SocketData;
  const post = (message: Message): void => parentPort!.postMessage(message);
  const fail = ({ errno, message }: NodeJS.ErrnoException): void => post({ failure: { errno, message } });
  const socket = createSocket({ type: address.includes(':') ? 'udp6' : 'udp4', reuseAddr: multicast });
  const nameOf = (host: string, port: number): string => (host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`);
  let own: string | undefined;
  let datagrams: Datagram[] = [];
  const flush = (): void => {
    const cost = datagrams.reduce((sum, { data }) => sum + data.length + OVERHEAD_BYTES, OVERHEAD_BYTES);
    if (Atomics.load(backlog, 0) < maxBacklog) {
      Atomics.add(backlog, 0, cost);
      post({ time: Number(process.hrtime.bigint()) / 1e9, datagrams, cost });
    }
    datagrams = [];
  };
  socket.on('error', fail).on('message', (data, from) => {
    const datagram = { data: new Uint8Array(data), address: own, source: nameOf(from.address, from.port) };
    if (datagrams.push(datagram) === 1) setImmediate(flush);
  });
  socket.bind(port, address, () => {
    try {
      if (multicast) socket.addMembership(address);
    } catch (error) {
      return fail(error as Error);
    }
    try {
      socket.setRecvBufferSize(maxBacklog / 4);
    } catch {
      // Most systems cap the size; some refuse instead, and their default then has to do.
    }
    own = nameOf(address, socket.address().port);
    post({ port: socket.address().port });
    const ticker = setInterval(flush, TICK_MS);
    parentPort!.once('message', () => {
      clearInterval(ticker);
      socket.close(() => post('closed'));
    });
  });
}

const isMulticast = (address: string): boolean => /^(22[4-9]\.|23\d\.|ff[\da-f]{2}:)/i.test(address);

/** A bound socket. */
export interface UdpSocket {
  /** The port that it got, which matters if 0 was asked for. */
  readonly port: number;
  readonly batches: AsyncIterable<DatagramBatch>;
  /** Ends `batches` after what has already arrived. */
  close(): void;
}

/** Binds to exactly `endpoint`. What arrives while more than 16 MiB wait unread is dropped, as a network would. */
export async function listen(endpoint: Endpoint, name: string): Promise<UdpSocket> {
  const backlog = new Int32Array(new SharedArrayBuffer(4));
  const multicast = isMulticast(endpoint.address);
  const workerData: SocketData = { ...endpoint, multicast, backlog, maxBacklog: MAX_HELD_BYTES };
  const script = `(${receive})(require('node:dgram'), require('node:worker_threads'))`;
  const worker = new Worker(script, { eval: true, execArgv: [], workerData });
  const messages = on(worker, 'message') as AsyncIterableIterator<[Message]>;
  const [first] = (await messages.next()).value;
  if ('failure' in first) {
    await worker.terminate();
    throw explain(`listen on ${name}`, first.failure);
  }
  async function* batches(): AsyncGenerator<DatagramBatch> {
    try {
      for await (const [message] of messages) {
        if (message === 'closed') return;
        if ('failure' in message) throw explain(`receive on ${name}`, message.failure);
        if (!('datagrams' in message)) continue;
        Atomics.sub(backlog, 0, message.cost);
        yield { time: message.time, datagrams: message.datagrams };
      }
    } finally {
      await worker.terminate();
    }
  }
  return { port: first.port, batches: batches(), close: () => worker.postMessage('close') };
}
