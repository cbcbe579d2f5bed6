import { plainConfig, type SoundTrack } from '@framemend/io';
import type { KnownSound } from '../indexed/rebuilding.js';

export function soundTrackOf(sound: KnownSound): SoundTrack {
  const { codec, rate, channels, config = plainConfig(rate, Math.min(channels, 7)) } = sound;
  const key = `${codec}/${rate}/${channels}`;
  if (codec === 'aac') return { key, format: { codecId: 'A_AAC', rate, channels, codecPrivate: config } };
  const codecId = codec.endsWith('le') ? 'A_PCM/INT/LIT' : 'A_PCM/INT/BIG';
  return { key, format: { codecId, rate, channels, bits: parseInt(codec.slice(1)), notForMp4: true } };
}
