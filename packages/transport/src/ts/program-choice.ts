import { InputError } from '@framemend/bitstream-model';
import { unsupportedCodec } from '../codec-check.js';
import { StreamType, VIDEO_CODECS, type Program } from './tables.js';

/** The first PID of `program` with this stream type. */
export const pidOf = (program: Program, type: number): number | undefined =>
  program.streams?.find((stream) => stream.type === type)?.pid;

export const hasH264 = (program: Program): boolean => pidOf(program, StreamType.h264) !== undefined;

/**
 * The first program with H.264 on one of the `videoPids`, which are those seen to carry video. Recordings often
 * list programs that they do not hold, so a `patient` choice waits for earlier programs and the other does not.
 */
export function chooseProgram(
  programs: readonly Program[],
  videoPids: ReadonlySet<number>,
  patient: boolean,
): Program | undefined {
  const present = (program: Program): boolean => videoPids.has(pidOf(program, StreamType.h264) ?? -1);
  const first = programs.find((program) => present(program) || (patient && (!program.streams || hasH264(program))));
  return first && present(first) ? first : undefined;
}

/** Why no program could be chosen. */
export function noProgram(programs: readonly Program[], wanted: number | undefined): InputError {
  const candidates = programs.filter(({ number }) => wanted === undefined || number === wanted);
  if (wanted !== undefined && candidates.length === 0) {
    const numbers = programs.map(({ number }) => number).join(', ');
    return new InputError(`the transport stream has no program ${wanted}; it has ${numbers || 'no program table'}`);
  }
  const video = candidates.flatMap(({ streams = [] }) => streams).find(({ type }) => type in VIDEO_CODECS);
  if (video && !candidates.some(hasH264)) return unsupportedCodec(VIDEO_CODECS[video.type]);
  return new InputError(`${wanted === undefined ? 'the transport stream' : `program ${wanted}`} holds no H.264 video`);
}
