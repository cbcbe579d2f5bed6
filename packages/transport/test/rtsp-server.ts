// A small RTSP server on loopback, with room for the habits of cameras.
import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import { be16, join } from './support.js';

const HOST = '127.0.0.1';

export const VIDEO = ['m=video 0 RTP/AVP 96', 'a=rtpmap:96 H264/90000', 'a=control:track1'];

export interface Request {
  method: string;
  url: string;
  headers: Record<string, string>;
}

export interface Reply {
  status?: number;
  headers?: Record<string, string | undefined>;
  body?: string;
}

export interface Peer {
  /** Counts connections from 0. */
  number: number;
  socket: net.Socket;
  /** Channels are 0 and 1 for the first track that was set up, 2 and 3 for the second. */
  send(channel: number, data: Uint8Array): void;
}

export interface Habits {
  sdp?: string[];
  /** Changes the usual reply, or withholds it. */
  answer?(request: Request, peer: Peer): Reply | 'nothing' | undefined;
  play?(peer: Peer): unknown;
  udpIsBlocked?: boolean;
}

export async function rtspServer({ sdp = VIDEO, answer, play, udpIsBlocked }: Habits = {}) {
  const requests: Request[] = [];
  /** The RTCP that the client has sent. */
  const reports: Buffer[] = [];
  const sockets: net.Socket[] = [];
  const udp = dgram.createSocket('udp4').on('message', (data) => data[1] === 201 && reports.push(data));
  await once(udp.bind(0, HOST), 'listening');
  const server = net.createServer((socket) => {
    const routes: { port?: number; channel?: number }[] = [];
    const send = (channel: number, data: Uint8Array) => {
      const route = routes[channel >> 1];
      if (route?.channel !== undefined)
        socket.write(join([0x24, route.channel + (channel & 1)], be16(data.length), data));
      else if (route && !udpIsBlocked) udp.send(data, route.port + (channel & 1), HOST);
    };
    const peer = { number: sockets.push(socket) - 1, socket, send };
    const serve = (request: Request) => {
      const { method, headers } = request;
      requests.push(request);
      const reply = answer?.(request, peer) ?? {};
      if (reply === 'nothing' || method.startsWith('RTSP/')) return;
      const { status = 200, body = method === 'DESCRIBE' && status === 200 ? ['v=0', ...sdp, ''].join('\r\n') : '' } =
        reply;
      const { port } = udp.address();
      const all = {
        ...{ CSeq: headers.cseq, Public: 'OPTIONS, DESCRIBE, GET_PARAMETER', 'Content-Length': `${body.length}` },
        ...(method === 'SETUP' && { Session: 'abc', Transport: `${headers.transport};server_port=${port}-${port}` }),
        ...reply.headers,
      };
      const lines = Object.entries(all).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`));
      socket.write([`RTSP/1.0 ${status} Whatever`, ...lines, '', body].join('\r\n'));
      if (status !== 200) return;
      const [, channel] = /interleaved=(\d+)/.exec(all.Transport) ?? [];
      if (method === 'SETUP')
        routes.push(channel ? { channel: +channel } : { port: +/client_port=(\d+)/.exec(all.Transport)[1] });
      if (method === 'PLAY') play?.(peer);
    };
    let rest = Buffer.alloc(0);
    socket.on('error', () => undefined);
    socket.on('data', (chunk) => {
      for (rest = Buffer.concat([rest, chunk]); rest.length > 4;) {
        const end = rest[0] === 0x24 ? 4 + rest.readUInt16BE(2) : rest.indexOf('\r\n\r\n') + 4;
        if (end < 4 || end > rest.length) return;
        const [first, ...lines] = String(rest.subarray(0, end - 4)).split('\r\n');
        const headers = lines.map((line) => line.split(/: (.*)/)).map(([name, value]) => [name.toLowerCase(), value]);
        if (rest[0] === 0x24) reports.push(rest.subarray(4, end));
        else serve({ method: first.split(' ')[0], url: first.split(' ')[1], headers: Object.fromEntries(headers) });
        rest = rest.subarray(end);
      }
    });
  });
  await once(server.listen(0, HOST), 'listening');
  return {
    host: `${HOST}:${(server.address() as net.AddressInfo).port}`,
    requests,
    reports,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
      udp.close();
    },
  };
}

export const GOODBYE = Uint8Array.of(0x80, 201, 0, 1, 0, 0, 0x12, 0x34, 0x81, 203, 0, 1, 0, 0, 0x12, 0x34);
