// The requests that start a stream (RFC 2326, section 10).
import { MAX_PORT } from '../../limits.js';
import type { RtspAddress } from '../../rtsp/address.js';
import { headerOf, type Message } from '../../rtsp/messages.js';
import type { Track } from '../../rtsp/presentation.js';
import { FIRST_UDP_CHANNEL, Unavailable, isSuccess, type Connection } from './connection.js';

/** The seconds after which a server forgets a session, unless it names others (12.37). */
const DEFAULT_SESSION_TIMEOUT = 60;
const REDIRECTS = [301, 302, 303, 307];
/** The server's own words are not shown, since they may repeat the request. */
const REASONS: Readonly<Record<number, string>> = {
  403: 'this user may not see the stream',
  404: 'there is no stream at this path',
  453: 'it has no bandwidth to spare',
  461: 'it does not offer this transport',
  503: 'it is busy or not ready',
};

/** A track that is set up. */
export interface Route {
  readonly track: Track;
  /** Of RTP and of RTCP. */
  readonly channels: readonly [number, number];
  /** The server's, in the same order, if it has named them for UDP. */
  readonly ports: readonly (number | undefined)[];
  /** In seconds. */
  readonly sessionTimeout: number;
}

export function refusal({ name }: RtspAddress, method: string, { status = 0 }: Message): Unavailable {
  return new Unavailable(`${name} answered ${method} with ${status}${status in REASONS ? `: ${REASONS[status]}` : ''}`);
}

/** Where a reply sends us instead, if it does. */
export function redirectionIn(reply: Message): string | undefined {
  const location = headerOf(reply, 'location');
  return REDIRECTS.includes(reply.status ?? 0) && /^rtsp:\/\//i.test(location ?? '') ? location : undefined;
}

function pairIn(transport: string, name: string): [number, number] | undefined {
  const [, first, second] = new RegExp(`\\b${name}=(\\d+)(?:-(\\d+))?`, 'i').exec(transport) ?? [];
  return first === undefined ? undefined : [Number(first), Number(second ?? Number(first) + 1)];
}

/** Sets up the `index`th track of a connection: over UDP if that has ports for it. A refusal is given back. */
export async function setUp(connection: Connection, track: Track, index: number): Promise<Route | Message> {
  const [first, port] = [2 * index, connection.ports?.at(2 * index)];
  const Transport = port
    ? `RTP/AVP;unicast;client_port=${port}-${port + 1}`
    : `RTP/AVP/TCP;unicast;interleaved=${first}-${first + 1}`;
  const reply = await connection.request('SETUP', track.url, { Transport });
  if (!isSuccess(reply)) return reply;
  const [session, transport = ''] = [headerOf(reply, 'session'), headerOf(reply, 'transport')];
  connection.session ??= session?.split(';')[0].trim();
  const asked = first + (port ? FIRST_UDP_CHANNEL : 0);
  return {
    track,
    // A server may choose other channels, or the connection where UDP was asked for.
    channels: pairIn(transport, 'interleaved') ?? [asked, asked + 1],
    ports: pairIn(transport, 'server_port')?.map((port) => (port <= MAX_PORT ? port : undefined)) ?? [],
    sessionTimeout: Number(/;\s*timeout\s*=\s*(\d+)/i.exec(session ?? '')?.[1]) || DEFAULT_SESSION_TIMEOUT,
  };
}
