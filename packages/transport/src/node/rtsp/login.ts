// Basic (RFC 7617) and Digest (RFC 7616, and RFC 2069 where the server names no qop).
import { createHash, randomBytes } from 'node:crypto';
import { InputError } from '@framemend/bitstream-model';
import type { RtspAddress } from '../../rtsp/address.js';

const HASHES: Readonly<Record<string, string>> = { MD5: 'md5', 'SHA-256': 'sha256', 'SHA-512-256': 'sha512-256' };
/** A scheme, or a parameter with a quoted or plain value. */
const CHALLENGE_PART = /([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

interface Challenge {
  readonly scheme: string;
  readonly parameters: Map<string, string>;
}

function challengesIn(headers: readonly string[]): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [, name, quoted, plain] of headers.join(', ').matchAll(CHALLENGE_PART)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? plain;
    if (value === undefined) challenges.push({ scheme: name.toLowerCase(), parameters: new Map() });
    else challenges.at(-1)?.parameters.set(name.toLowerCase(), value);
  }
  return challenges;
}

const algorithmOf = ({ parameters }: Challenge): string => (parameters.get('algorithm') ?? 'MD5').toUpperCase();
const hashOf = (challenge: Challenge): string | undefined => HASHES[algorithmOf(challenge).replace(/-SESS$/, '')];
const quoted = (value: string | undefined): string | undefined =>
  value === undefined ? undefined : `"${value.replace(/["\\]/g, '\\$&')}"`;
/** Headers are kept as one character for each byte. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** Answers the challenges of one server. Its errors are final, since trying again could only lock the account. */
export class Login {
  private challenge: Challenge | undefined;
  /** The last reply was a challenge. */
  isPending = false;
  private uses = 0;
  /** Which reading of the password is being tried. */
  private reading = 0;

  constructor(private readonly address: RtspAddress) {}

  /**
   * Takes the challenges of a 401, or throws if there is no point in asking again. `answered` says that the request
   * had answered a challenge made just before, which cannot have gone out of date unless the server says so.
   */
  challenged(headers: readonly string[], answered: boolean): void {
    const { name, user, passwords } = this.address;
    if (user === undefined)
      throw new InputError(`${name} needs a user name and password: give them as rtsp://USER:PASSWORD@HOST/PATH`);
    const offered = challengesIn(headers);
    const challenge =
      offered.find((each) => each.scheme === 'digest' && hashOf(each)) ??
      offered.find(({ scheme }) => scheme === 'basic');
    if (!challenge && !answered) throw new InputError(`${name} asks for a kind of login other than Basic or Digest`);
    const stale = challenge?.parameters.get('stale')?.toLowerCase() === 'true';
    if (answered && !stale) {
      if (this.reading === passwords.length - 1) throw this.refusal();
      this.reading++;
    }
    this.challenge = challenge ?? this.challenge;
    [this.uses, this.isPending] = [0, true];
  }

  refusal(): InputError {
    return new InputError(`${this.address.name} refused the user name or password`);
  }

  /** The Authorization header for a request, once the server has asked for one. */
  authorization(method: string, url: string): string | undefined {
    const { challenge } = this;
    if (!challenge) return undefined;
    const [user, password] = [this.address.user!, this.address.passwords[this.reading]].map(asBytes);
    if (challenge.scheme === 'basic') return `Basic ${btoa(`${user}:${password}`)}`;
    const hash = (...parts: string[]): string =>
      createHash(hashOf(challenge)!).update(parts.join(':'), 'latin1').digest('hex');
    const { realm = '', nonce = '', qop: qops = '', opaque, algorithm } = Object.fromEntries(challenge.parameters);
    const qop = ['auth', 'auth-int'].find((kind) => qops.split(/[\s,]+/).includes(kind));
    const [nc, cnonce] = [(++this.uses).toString(16).padStart(8, '0'), randomBytes(8).toString('hex')];
    const perSession = algorithmOf(challenge).endsWith('-SESS');
    const secret = perSession ? hash(hash(user, realm, password), nonce, cnonce) : hash(user, realm, password);
    const request = qop === 'auth-int' ? hash(method, url, hash('')) : hash(method, url);
    const response = qop ? hash(secret, nonce, nc, cnonce, qop, request) : hash(secret, nonce, request);
    const fields = {
      ...{ username: quoted(user), realm: quoted(realm), nonce: quoted(nonce), uri: quoted(url) },
      ...{ response: quoted(response), algorithm, opaque: quoted(opaque) },
      ...{ qop, nc: qop && nc, cnonce: qop || perSession ? quoted(cnonce) : undefined },
    };
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    return `Digest ${given.map((field) => field.join('=')).join(', ')}`;
  }
}
