// The parsers of the flags that say what a lost index would have.
import type { Assumptions } from '@framemend/transport';
import { InvalidArgumentError } from 'commander';
import { MAX_FRAME_RATE, SOUND_CODECS } from '../rebuilding.js';

export function frameRate(text: string): number {
  const [, above, below = 1] = /^(\d*\.?\d+)(?:[/:](\d+))?$/.exec(text) ?? [];
  const rate = Number(above) / Number(below);
  if (rate > 0 && rate <= MAX_FRAME_RATE) return rate;
  throw new InvalidArgumentError(`It must be like 25, 29.97 or 30000/1001, and at most ${MAX_FRAME_RATE}.`);
}

export function chromaOffset(text: string): Assumptions['chromaOffset'] {
  const [, cb, cr = cb] = /^([+-]?\d+)(?:,([+-]?\d+))?$/.exec(text) ?? [];
  if (cb) return [Number(cb), Number(cr)];
  throw new InvalidArgumentError('It must be like -2, or like -2,1 for Cb and Cr.');
}

export function soundFormat(text: string): Assumptions['soundFormat'] {
  if (text === 'none') return text;
  const [, name, rate, channels] = /^(\w+)(?::(\d+)(?::(\d+))?)?$/.exec(text.toLowerCase()) ?? [];
  const codec = SOUND_CODECS.find((known) => known === name);
  if (codec) return { codec, rate: rate ? Number(rate) : undefined, channels: channels ? Number(channels) : undefined };
  throw new InvalidArgumentError(
    `It must be like aac:48000 or s16le:44100:2, or none. Codecs: ${SOUND_CODECS.join(', ')}.`,
  );
}
