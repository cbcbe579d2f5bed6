import { setTimeout as sleep } from 'node:timers/promises';
import { parseAddress, type RtspAddress } from '../../rtsp/address.js';
import { headerOf } from '../../rtsp/messages.js';
import { presentationOf, type Presentation, type Track } from '../../rtsp/presentation.js';
import { now } from '../arrival.js';
import { Connection, HungUp, Unavailable, isSuccess } from './connection.js';
import { KeepAlive } from './keep-alive.js';
import { Login } from './login.js';
import { redirectionIn, refusal, setUp, type Route } from './negotiation.js';
import { Playback, type MediaBatch } from './playback.js';

// All times are in seconds.
/** How long UDP may bring no video before the connection is asked to carry it. */
const UDP_PATIENCE = 3;
/** How long datagrams may pause once the connection has closed, or a recording has played to its end. */
const LAST_SILENCE = 1;
/** How long packets are still taken after a goodbye. A server that hangs up by then is going down. */
const GOODBYE_WAIT = 0.5;
/** A recording that stops this near its stated end is over. */
const END_MARGIN = 1.5;
/** While sound or reports still come, the video may pause for this many time-outs. */
const VIDEO_PAUSE_TIMEOUTS = 3;
const TEARDOWN_WAIT = 0.5;
const RETRY_DELAYS = [0.1, 0.5, 1];
const MAX_REDIRECTS = 3;
/** A server that hangs up after this many challenges in a row does not take the password. */
const MAX_HANG_UPS = 3;
const MAX_TRACKS = 2;

export interface ClientOptions {
  /** Undefined tries UDP, then TCP. */
  readonly transport: 'udp' | 'tcp' | undefined;
  readonly timeout: number;
  readonly idleTimeout: number;
  readonly wantsSound: boolean;
  notice(message: string): void;
  /** The batches that follow are of a new session, with these of its tracks. */
  onSession(presentation: Presentation, tracks: readonly Track[]): void;
  onBatch(batch: MediaBatch): void;
  onSessionEnd(): void;
}

/** How a session has ended, short of an error: with the stream, or so that another must be tried at once. */
type Ending = 'over' | 'again';

/** Plays a stream through as many sessions as it takes. */
export class RtspClient {
  private readonly stopper = new AbortController();
  private readonly keepAlive = new KeepAlive();
  private overUdp: boolean;
  /** Why UDP was given up. It is told only if TCP then works, so that a failure stays one line. */
  private udpFault: string | undefined;
  /** Where the address has sent us. After a drop, it is asked anew. */
  private redirections: RtspAddress[] = [];
  private playback: Playback | undefined;
  private connection: Connection | undefined;
  /** When video last came, and how much of it in the sessions before this one. */
  private heardVideo: number | undefined;
  private played = 0;
  /** Sessions that have failed since video last came. */
  private failures = 0;

  constructor(
    private readonly address: RtspAddress,
    private readonly options: ClientOptions,
  ) {
    this.overUdp = options.transport !== 'tcp';
  }

  /** Resolves when the stream is over. Until video has come any failure rejects it, and then only one that cannot pass. */
  async run(): Promise<void> {
    const { signal } = this.stopper;
    while (!signal.aborted) {
      try {
        if ((await this.attempt()) === 'over') return;
      } catch (error) {
        if (!(error instanceof Unavailable) || this.heardVideo === undefined) throw error;
        if (signal.aborted || this.isIdle(now())) return;
        if (this.failures === 0) this.options.notice(`${error.message}; reconnecting`);
        this.redirections = [];
        const delay = RETRY_DELAYS[Math.min(this.failures++, RETRY_DELAYS.length - 1)];
        await sleep(1000 * delay, undefined, { signal }).catch(() => undefined);
      }
    }
  }

  /** Ends `run`, after TEARDOWN if a session is playing. */
  stop(): void {
    this.stopper.abort();
    if (!this.playback) this.connection?.close();
  }

  private isIdle(time: number): boolean {
    return time - (this.heardVideo ?? time) > this.options.idleTimeout;
  }

  private async attempt(): Promise<Ending> {
    const address = this.redirections.at(-1) ?? this.address;
    const login = new Login(address);
    // Some servers hang up after a challenge, and take its answer on the next connection.
    for (let hangUps = 0; hangUps < MAX_HANG_UPS; hangUps++) {
      const connection = new Connection(address, login, this.overUdp ? MAX_TRACKS : 0, this.options.timeout);
      try {
        return await this.use(connection, address);
      } catch (error) {
        if (!(error instanceof HungUp && login.isPending && !connection.session)) throw error;
      }
    }
    throw login.refusal();
  }

  private async use(connection: Connection, address: RtspAddress): Promise<Ending> {
    this.connection = connection;
    connection.onPackets = () => this.isIdle(connection.time) && this.stop();
    try {
      return await this.converse(connection, address);
    } finally {
      this.played += this.playback?.played ?? 0;
      this.playback = connection.onPackets = undefined;
      connection.close();
    }
  }

  private async converse(connection: Connection, address: RtspAddress): Promise<Ending> {
    const methods = headerOf(await connection.request('OPTIONS', address.url), 'public') ?? '';
    const description = await connection.request('DESCRIBE', address.url, { Accept: 'application/sdp' });
    const location = redirectionIn(description);
    if (location) return this.redirect(location);
    if (!isSuccess(description)) throw refusal(address, 'DESCRIBE', description);
    const presentation = presentationOf(description, address.url, address.name);
    const video = await setUp(connection, presentation.video, 0).catch((error) => {
      if (error instanceof HungUp) return error;
      throw error;
    });
    if (!('track' in video))
      return this.fallBack('does not offer UDP', video instanceof HungUp ? video : refusal(address, 'SETUP', video));
    try {
      const routes = [video, ...(await this.setUpSound(connection, presentation))];
      this.options.onSession(
        presentation,
        routes.map(({ track }) => track),
      );
      const playback = new Playback(connection, routes, address.host, (batch) => this.deliver(batch));
      // A recording goes on where it broke off.
      const start = presentation.duration ? Math.max(this.played, 0) : 0;
      const reply = await connection.request('PLAY', presentation.url, { Range: `npt=${start.toFixed(3)}-` });
      if (!isSuccess(reply)) throw refusal(address, 'PLAY', reply);
      this.playback = playback;
      const began = connection.time;
      this.keepAlive.begin(began);
      return await connection.until(() => {
        this.keepAlive.tick(connection, presentation.url, methods, video.sessionTimeout);
        return this.judge(connection, playback, presentation, began);
      });
    } finally {
      connection.onPackets = undefined;
      this.options.onSessionEnd();
      if (!connection.failure)
        await connection.request('TEARDOWN', presentation.url, {}, TEARDOWN_WAIT).catch(() => undefined);
    }
  }

  private async setUpSound(connection: Connection, { sound }: Presentation): Promise<Route[]> {
    if (!sound || !this.options.wantsSound) return [];
    const route = await setUp(connection, sound, 1);
    if ('track' in route) return [route];
    this.options.notice(`${refusal(this.address, 'SETUP', route).message}; the sound is left out`);
    return [];
  }

  /** The password goes only to the host that it was given for. */
  private redirect(location: string): Ending {
    const { host, name, user, passwords } = this.address;
    if (this.redirections.length >= MAX_REDIRECTS) throw new Unavailable(`${name} redirects in circles`);
    const target = parseAddress(location);
    this.redirections.push(target.host === host ? { ...target, user, passwords } : target);
    return 'again';
  }

  private fallBack(reason: string, otherwise: Unavailable): Ending {
    if (!this.overUdp || this.options.transport === 'udp') throw otherwise;
    this.overUdp = false;
    this.udpFault = reason;
    return 'again';
  }

  private deliver(batch: MediaBatch): void {
    if (batch.hasVideo) {
      const gap = batch.time - (this.heardVideo ?? batch.time);
      if (this.failures > 0) this.options.notice(`${this.address.name} is back after ${gap.toFixed(1)} s`);
      if (this.udpFault) this.options.notice(`${this.address.name} ${this.udpFault}; using TCP`);
      [this.heardVideo, this.failures, this.udpFault] = [batch.time, 0, undefined];
    }
    this.options.onBatch(batch);
  }

  /** Undefined while the session goes on. */
  private judge(
    connection: Connection,
    playback: Playback,
    { duration }: Presentation,
    began: number,
  ): Ending | undefined {
    const { time, failure } = connection;
    const { heard = began, heardVideo = began, goodbye, overUdp } = playback;
    const [{ name }, { timeout, transport }] = [this.address, this.options];
    if (this.stopper.signal.aborted || this.isIdle(time)) return 'over';
    // A stream that has run on far beyond its stated end is live after all.
    const beyond = this.played + playback.played - (duration ?? Infinity);
    const isPlayedOut = beyond > -END_MARGIN && beyond < timeout;
    const hasStopped = time - heardVideo > LAST_SILENCE;
    if (goodbye !== undefined && (duration || !failure)) return time - goodbye > GOODBYE_WAIT ? 'over' : undefined;
    if (isPlayedOut && hasStopped && playback.heardVideo !== undefined) return 'over';
    // Datagrams need no connection, and some servers close it once they play.
    if (failure && (hasStopped || !(overUdp || isPlayedOut))) throw failure;
    if (this.keepAlive.sessionLost && hasStopped) throw new Unavailable(`${name} has dropped the session`);
    if (playback.heardVideo === undefined) {
      const mayFallBack = overUdp && this.overUdp && transport === undefined;
      const patience = mayFallBack ? Math.min(UDP_PATIENCE, timeout) : timeout;
      if (time - began < patience) return undefined;
      const silence = new Unavailable(`${name} sent no video within ${patience} s`);
      return this.fallBack(`sent no video over UDP within ${patience} s`, silence);
    }
    if (time - heard > timeout || time - heardVideo > VIDEO_PAUSE_TIMEOUTS * timeout)
      throw new Unavailable(`${name} has sent no video for ${Math.round(time - heardVideo)} s`);
    return undefined;
  }
}
