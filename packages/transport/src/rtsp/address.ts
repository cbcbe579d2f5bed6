// Addresses of cameras are pasted with their passwords as they are, so the URL parser of the platform cannot read them.
import { InputError } from '@framemend/bitstream-model';
import { MAX_PORT } from '../limits.js';

const DEFAULT_PORT = 554;
const HIDDEN = '***';

const SCHEME = /^(?:rtsp\w*:\/*|\w{2,}:\/\/)/i;
/** After a host that can be nothing else, an `@` belongs to the path. */
const BEFORE_PLAIN_HOST = /^(?:(.*?)@)??((?:\d+\.\d+\.\d+\.\d+|\[[\da-f:.]+\]|localhost)(?::\d+)?\/.*)$/is;
const BEFORE_LAST_AT = /^(?:(.*)@)?(.*)$/s;
/** Some cameras take the password in the path or the query, as in `/user=admin&password=secret&channel=1`. */
const SECRET_PARAMETER = /((?:pass(?:wo?r?d)?|pwd|pas|token|auth|key|secret)=)([^&]+)/gi;

export interface RtspAddress {
  /** Without the brackets of IPv6. */
  readonly host: string;
  readonly port: number;
  /** As requests name it, without user and password. */
  readonly url: string;
  /** As messages name it: only the host and the port. */
  readonly name: string;
  readonly user?: string;
  /** The readings of the password: with its percent signs decoded, then as it was typed if that differs. */
  readonly passwords: readonly string[];
}

interface Parts {
  readonly scheme: string;
  readonly user?: string;
  readonly password?: string;
  readonly rest: string;
}

function partsOf(text: string): Parts {
  const scheme = SCHEME.exec(text)?.[0] ?? '';
  const body = text.slice(scheme.length);
  const [, login, rest] = BEFORE_PLAIN_HOST.exec(body) ?? BEFORE_LAST_AT.exec(body)!;
  // A user's name has no slash, so this `@` is in the path.
  if (login === undefined || /^[^:]*\//.test(login)) return { scheme, rest: body };
  const [, user, password] = /^([^:]*)(?::(.*))?$/s.exec(login)!;
  return { scheme, user, password, rest };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseAddress(text: string): RtspAddress {
  const { user, password = '', rest } = partsOf(text);
  const [, authority, host, port = DEFAULT_PORT, path = ''] =
    /^((\[[\w:.%]+\]|[\w.-]+)(?::(\d+))?)([/?].*)?$/s.exec(rest) ?? [];
  if (!host || Number(port) < 1 || Number(port) > MAX_PORT)
    throw new InputError('an RTSP address must be like rtsp://USER:PASSWORD@HOST:PORT/PATH; only HOST is needed');
  return {
    host: host.replace(/^\[|\]$/g, ''),
    port: Number(port),
    url: `rtsp://${authority}${path.replace(/[^!-~]+/g, encodeURIComponent)}`,
    name: `rtsp://${authority}`,
    user: user === undefined ? undefined : decoded(user),
    passwords: [...new Set([decoded(password), password])],
  };
}

/** An input's name as it may be shown: an address has `***` for its password, and any other name is unchanged. */
export function withoutPassword(name: string): string {
  const { scheme, user, password, rest } = partsOf(name);
  const lacksOnlyScheme = password !== undefined && /^\d+\.\d+\.\d+\.\d+\b/.test(rest);
  if (!scheme && !lacksOnlyScheme) return name;
  const login = user === undefined ? '' : `${user}${password ? `:${HIDDEN}` : ''}@`;
  return `${scheme}${login}${rest.replace(SECRET_PARAMETER, `$1${HIDDEN}`)}`;
}
