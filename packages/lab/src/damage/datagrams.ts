import type { LocatedDatagram } from '@framemend/transport';
import type { Unit } from './unit.js';

/** The datagrams that carry RTP or a transport stream, of whichever source. Signalling and other traffic stay. */
export function datagramUnits(datagrams: readonly LocatedDatagram[]): Unit[] {
  const sources = new Map<number | undefined, { started: number; timestamp?: number }>();
  return datagrams.flatMap(({ start, end, rtp, videoStarts }) => {
    if (!rtp && videoStarts === undefined) return [];
    const before = sources.get(rtp?.ssrc) ?? { started: 0 };
    // An RTP packet belongs to one picture, which its timestamp names. A transport stream marks where each starts.
    const started = before.started + (videoStarts ?? Number(rtp?.timestamp !== before.timestamp));
    sources.set(rtp?.ssrc, { started, timestamp: rtp?.timestamp });
    const picture = Math.max(0, (videoStarts === undefined ? started : before.started) - 1);
    return [{ spans: [{ start, end }], picture, view: 0, slice: 0, source: rtp?.ssrc }];
  });
}
