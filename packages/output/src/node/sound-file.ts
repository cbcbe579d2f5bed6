import { concat, type SoundTrack } from '@framemend/io';
import { matroskaPacket, matroskaSoundHeader } from '../raw-matroska.js';
import type { Packet } from '../spool.js';
import { TsWriter } from '../ts-writer.js';
import type { ScratchFile } from './scratch-files.js';

const BATCH_PACKETS = 256;

/** A file of one track, for FFmpeg, whose times are those of the output. */
export interface SoundFile {
  readonly path: string;
  readonly demuxer: 'matroska' | 'mpegts';
}

/** Undefined if there is no packet from zero on. */
export async function writeSoundFile(
  format: SoundTrack['format'],
  packets: AsyncIterable<Packet>,
  file: ScratchFile,
): Promise<SoundFile | undefined> {
  const ts = 'streamType' in format ? new TsWriter([format]) : undefined;
  const batch = ['codecId' in format ? matroskaSoundHeader(format) : ts!.tables()];
  let isEmpty = true;
  for await (const { data, time } of packets) {
    if (time < 0) continue;
    isEmpty = false;
    if (batch.push(ts?.packet(0, data, { pts: time }) ?? matroskaPacket(data, time)) >= BATCH_PACKETS)
      file.append(concat(batch.splice(0)));
  }
  file.append(concat(batch));
  return isEmpty ? undefined : { path: file.path, demuxer: ts ? 'mpegts' : 'matroska' };
}
