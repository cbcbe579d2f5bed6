import { locatePackets } from '@framemend/transport';
import { isTransportPayload, picturesStartedIn } from './datagrams.js';
import type { Unit } from './unit.js';

/**
 * The packets of a capture that carry RTP or a transport stream, of whichever source, as a network would lose them;
 * undefined if `bytes` is no capture. Signalling and other traffic stay.
 */
export function packetUnits(bytes: Uint8Array): Unit[] | undefined {
  const sources = new Map<number | undefined, { started: number; timestamp?: number }>();
  return locatePackets(bytes)?.flatMap(({ start, end, payload, rtp }) => {
    const carriesTs = isTransportPayload(payload);
    if (!rtp && !carriesTs) return [];
    const before = sources.get(rtp?.ssrc) ?? { started: 0 };
    // An RTP packet belongs to one picture, which its timestamp names. A transport stream marks where each starts.
    const started =
      before.started + (carriesTs ? picturesStartedIn(payload) : Number(rtp?.timestamp !== before.timestamp));
    sources.set(rtp?.ssrc, { started, timestamp: rtp?.timestamp });
    const picture = Math.max(0, (carriesTs ? before.started : started) - 1);
    return [{ spans: [{ start, end }], picture, view: 0, slice: 0 }];
  });
}
