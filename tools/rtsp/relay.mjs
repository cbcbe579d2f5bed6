// Stands between an RTSP client and a server on loopback, and loses RTP packets, in UDP and on the connection alike.
import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';

const HOST = '127.0.0.1';
const DOLLAR = 0x24;

async function bound(port) {
  const socket = dgram.createSocket('udp4');
  await once(socket.bind(port, HOST), 'listening');
  return socket;
}

/** Two neighbouring ports. */
async function boundPair() {
  for (;;) {
    const even = await bound(0);
    const { port } = even.address();
    const odd = port % 2 === 0 && (await bound(port + 1).catch(() => undefined));
    if (odd) return [even, odd];
    even.close();
  }
}

/** The messages, as text, and the interleaved packets of a connection. */
async function* itemsOf(socket) {
  let rest = Buffer.alloc(0);
  for await (const chunk of socket) {
    for (rest = Buffer.concat([rest, chunk]); rest.length >= 4;) {
      const isPacket = rest[0] === DOLLAR;
      const head = isPacket ? 4 : rest.indexOf('\r\n\r\n') + 4;
      const body = isPacket ? rest.readUInt16BE(2) : /content-length: (\d+)/i.exec(rest.subarray(0, head))?.[1];
      const end = head + Number(body ?? 0);
      if (head < 4 || end > rest.length) break;
      yield isPacket ? rest.subarray(0, end) : rest.toString('latin1', 0, end);
      rest = rest.subarray(end);
    }
  }
}

/** `loses()` is asked for each RTP packet from the server. */
export async function startRelay(serverPort, loses) {
  const relay = net.createServer(async (client) => {
    const server = net.connect(serverPort, HOST);
    const tracks = [];
    const up = async () => {
      for await (const item of itemsOf(client)) {
        const port = typeof item === 'string' && Number(/client_port=(\d+)/.exec(item)?.[1]);
        if (port) tracks.push({ client: port, sockets: await boundPair() });
        const own = tracks.at(-1)?.sockets[0].address().port;
        server.write(port ? item.replace(/client_port=[\d-]+/, `client_port=${own}-${own + 1}`) : item, 'latin1');
      }
    };
    const join = ({ client, sockets }, port) => {
      sockets.forEach((socket, rtcp) =>
        socket.on('message', (data, from) => {
          if (from.port === client + rtcp) socket.send(data, port + rtcp, HOST);
          else if (rtcp || !loses()) socket.send(data, client + rtcp, HOST);
        }),
      );
      const own = sockets[0].address().port;
      return `server_port=${own}-${own + 1}`;
    };
    const down = async () => {
      for await (const item of itemsOf(server)) {
        if (typeof item === 'string')
          client.write(
            item.replace(/server_port=(\d+)-\d+/, (_, port) => join(tracks.at(-1), Number(port))),
            'latin1',
          );
        else if (item[1] % 2 === 1 || !loses()) client.write(item);
      }
    };
    await Promise.race([up(), down()].map((direction) => direction.catch(() => undefined)));
    for (const socket of [client, server]) socket.destroy();
    for (const socket of tracks.flatMap(({ sockets }) => sockets)) socket.close();
  });
  await once(relay.listen(0, HOST), 'listening');
  return relay;
}
