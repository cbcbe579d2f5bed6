import { randomInt } from 'node:crypto';
import { MAX_CLOCK_STEP, TICKS_PER_SECOND } from '@framemend/io';
import type { Datagram, DatagramBatch } from '../../capture/datagram.js';
import { RTP_HEADER_BYTES, RTP_VERSION, parseRtp, timeStep, type RtpPacket } from '../../rtp/packet.js';
import type { ChannelPacket } from '../../rtsp/messages.js';
import { portOf, type Track } from '../../rtsp/presentation.js';
import { Reception, saysGoodbye } from '../../rtsp/rtcp.js';
import { FIRST_UDP_CHANNEL, type Connection } from './connection.js';
import type { Route } from './negotiation.js';

/** The seconds between receiver reports: the least that RFC 3550 recommends (6.2). */
const REPORT_INTERVAL = 5;
const USUAL_SOUND_RATE = 8000;

/** Datagrams of a session, and whether video is among them. */
export interface MediaBatch extends Required<DatagramBatch> {
  readonly hasVideo: boolean;
}

function clockRateOf({ media, attributes }: Track): number {
  const stated = /^a=rtpmap:\d+ [^/\n]*\/(\d+)/m.exec(attributes.join('\n'))?.[1];
  return Number(stated ?? (media === 'audio' ? USUAL_SOUND_RATE : TICKS_PER_SECOND));
}

/** Passes on the packets of a session's tracks, of which the first is the video, and reports on them. */
export class Playback {
  /** By the connection's time: when any packet last came, when video did, and when the server said goodbye. */
  heard: number | undefined;
  heardVideo: number | undefined;
  goodbye: number | undefined;
  /** The seconds from the first packet of video to the last, by their timestamps. */
  played = 0;
  private readonly receptions: Reception[];
  private lastVideo: RtpPacket | undefined;
  private reported = -Infinity;

  constructor(
    private readonly connection: Connection,
    private readonly routes: readonly Route[],
    private readonly host: string,
    deliver: (batch: MediaBatch) => void,
  ) {
    const ssrc = randomInt(2 ** 32);
    this.receptions = routes.map(({ track }) => new Reception(ssrc, clockRateOf(track)));
    connection.onPackets = (packets) => {
      const { time } = connection;
      const datagrams = packets.flatMap((packet) => this.receive(packet, time) ?? []);
      deliver({ time, datagrams, hasVideo: this.heardVideo === time });
      if (time - this.reported >= Math.min(REPORT_INTERVAL, routes[0].sessionTimeout / 2)) this.report();
    };
    if (this.overUdp) this.openFirewalls();
  }

  get overUdp(): boolean {
    return this.routes[0].channels[0] >= FIRST_UDP_CHANNEL;
  }

  /** A firewall lets datagrams in from where some have gone out to. */
  private openFirewalls(): void {
    const data = new Uint8Array(RTP_HEADER_BYTES).fill(RTP_VERSION << 6, 0, 1);
    for (const { channels, ports } of this.routes) this.connection.send({ channel: channels[0], data }, ports[0]);
    this.report();
  }

  private report(): void {
    const { connection } = this;
    // On the connection, nothing may be interleaved before the server does so itself.
    if (!this.overUdp && this.heard === undefined) return;
    this.reported = connection.time;
    this.routes.forEach(({ channels, ports }, index) =>
      connection.send({ channel: channels[1], data: this.receptions[index].report(connection.time) }, ports[1]),
    );
  }

  private receive({ channel, data }: ChannelPacket, time: number): Datagram | undefined {
    const index = this.routes.findIndex(({ channels }) => channels.includes(channel));
    if (index < 0) return undefined;
    const packet = parseRtp({ data });
    this.heard = time;
    if (packet) this.receptions[index].packet(packet, time);
    else this.receptions[index].control(data, time);
    if (index === 0 && packet) {
      const step = timeStep(this.lastVideo ?? packet, packet);
      if (Math.abs(step) < MAX_CLOCK_STEP) this.played += step;
      [this.lastVideo, this.heardVideo] = [packet, time];
    } else if (index === 0 && saysGoodbye(data)) {
      this.goodbye ??= time;
    }
    const address = `${this.host}:${portOf(this.routes[index].track) + (packet ? 0 : 1)}`;
    return { data, address, source: address };
  }
}
