import { InputError } from '@framemend/bitstream-model';

/** What a session description says of one payload type. */
export interface PayloadFormat {
  /** In upper case, such as `H264`. */
  encoding?: string;
  parameterSets: Uint8Array[];
}

function decodeBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    throw new InputError('the SDP has sprop-parameter-sets that are not base64');
  }
}

/** The video formats of a session description (RFC 8866; RFC 6184, section 8.2.1), by payload type. */
export function parseSdp(text: string): Map<number, PayloadFormat> {
  if (!/^\s*(m=|a=(rtpmap|fmtp):)/m.test(text)) throw new InputError('the SDP describes no media');
  const formats = new Map<number, PayloadFormat>();
  let video = true;
  for (const line of text.split(/[\r\n]+/).map((line) => line.trim())) {
    if (line.startsWith('m=')) video = line.startsWith('m=video');
    const [, attribute, payloadType, value] = /^a=(rtpmap|fmtp):(\d+)\s+(.*)$/.exec(line) ?? [];
    if (!attribute || !video) continue;
    const format = formats.get(Number(payloadType)) ?? { parameterSets: [] };
    formats.set(Number(payloadType), format);
    if (attribute === 'rtpmap') format.encoding = value.split('/')[0].toUpperCase();
    const sets = /sprop-parameter-sets=([^;\s]*)/i.exec(value)?.[1].split(',') ?? [];
    format.parameterSets.push(...sets.map(decodeBase64));
  }
  return formats;
}
