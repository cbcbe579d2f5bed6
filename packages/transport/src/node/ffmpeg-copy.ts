import { spawn, type ChildProcess } from 'node:child_process';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ByteReader } from '@framemend/io';
import { SELF_CONTAINED_FORMATS, onEarlyExit } from '@framemend/io/node';

/** How far FFmpeg may read for the first parameter sets, in bytes and in microseconds. A pipe may be live. */
const FIRST_LOOK = { bytes: 32e6, file: 30e6, pipe: 5e6 } as const;
/** With an offset of exactly zero, FFmpeg would count from the start of the video, not from that of the input. */
const LEAST_OFFSET = '0.000001';
/** So much of the start of the log is kept, and as much of its end. */
const KEPT_LOG_CHARACTERS = 1 << 18;

/** A file by its real path, or bytes to be piped in. */
export type CopySource = string | AsyncIterable<Uint8Array>;

/** Node throws away what a child has written if nothing is reading it when the child exits. It ends, too, if the child is killed. */
function kept(output: Readable): Readable {
  const buffer = output.pipe(new PassThrough());
  output.on('error', () => undefined).on('close', () => buffer.end());
  return buffer;
}

async function* linesOf(stream: Readable): AsyncGenerator<string> {
  let rest = '';
  for await (const text of stream.setEncoding('latin1')) {
    const lines = (rest + text).split('\n');
    rest = lines.pop()!;
    yield* lines;
  }
}

/**
 * An FFmpeg that copies the packets of one stream out. It writes their bytes end to end and lists them apart, because
 * each of its containers would rewrite or drop a damaged packet.
 */
export class FfmpegCopy {
  /** The lines of the list. */
  readonly list: AsyncIterable<string>;
  readonly packets: ByteReader;
  /** Settles once the log describes the input, or never will. */
  readonly described: Promise<unknown>;
  /** Its exit code, or why it could not be started. */
  readonly ended: Promise<number | null | Error>;
  /** Why the bytes that were piped in stopped, if not because they were over. */
  feedError: unknown;
  private readonly child: ChildProcess;
  private readonly url: string;
  /** The stream's extradata, followed by its first packet. */
  private readonly prefixed: Readable;
  private logStart = '';
  private logEnd = '';

  /** `stream` is one of FFmpeg's stream specifiers. */
  constructor(source: CopySource, stream: string) {
    const kind = typeof source === 'string' ? 'file' : 'pipe';
    this.url = typeof source === 'string' ? `file:${source}` : 'pipe:0';
    const copy = ['-map', `0:${stream}`, '-c', 'copy', '-copyinkf', '-flush_packets', '1'];
    const args = [
      ...['-hide_banner', '-nostdin', '-nostats', '-loglevel', 'level+info'],
      ...['-probesize', `${FIRST_LOOK.bytes}`, '-analyzeduration', `${FIRST_LOOK[kind]}`, '-itsoffset', LEAST_OFFSET],
      ...['-protocol_whitelist', kind, '-format_whitelist', SELF_CONTAINED_FORMATS, '-i', this.url],
      // In the order in which they are read, since FFmpeg waits for room in each pipe.
      ...[...copy, '-f', 'framecrc', 'pipe:3'],
      ...[...copy, '-frames:v', '1', '-bsf:v', 'dump_extra=freq=all', '-f', 'data', 'pipe:4'],
      ...[...copy, '-f', 'data', 'pipe:1'],
    ];
    // In a process group of its own, FFmpeg does not get the user's Ctrl-C, and ends when its input does.
    const child = (this.child = spawn('ffmpeg', args, {
      stdio: [kind === 'pipe' ? 'pipe' : 'ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
      detached: process.platform !== 'win32',
      env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
    }));
    const forget = onEarlyExit(() => child.kill('SIGKILL'));
    const [, packets, log, list, prefixed] = child.stdio as Readable[];
    const logged = new Promise((resolve) => log.on('close', resolve));
    const exited = new Promise<number | null | Error>((resolve) => child.on('exit', resolve).on('error', resolve));
    this.ended = logged.then(() => exited).finally(forget);
    this.list = linesOf(kept(list));
    this.packets = new ByteReader(kept(packets));
    this.prefixed = kept(prefixed);
    this.described = new Promise((resolve) => {
      log.setEncoding('utf8').on('data', (text: string) => {
        if (this.logStart.length >= KEPT_LOG_CHARACTERS) this.logEnd = (this.logEnd + text).slice(-KEPT_LOG_CHARACTERS);
        else this.logStart += text;
        if (this.logEnd || /^\[info\] (Output #|Stream mapping:)/m.test(this.logStart)) resolve(undefined);
      });
      void this.ended.then(resolve);
    });
    if (typeof source !== 'string') void pipeline(this.watched(source), child.stdin!).catch(() => undefined);
  }

  /** Without the name of the input, which may hold anything. */
  get log(): string {
    const text = `${this.logStart}${this.logEnd && '\n'}${this.logEnd}`;
    return text.replaceAll(`${this.url}: `, '').replaceAll(this.url, 'the input');
  }

  /** The `length` bytes that the container keeps apart from the packets. They must be asked for before the first. */
  async extradata(length: number): Promise<Uint8Array> {
    const reader = new ByteReader(this.prefixed.iterator({ destroyOnReturn: false }));
    const bytes = await reader.read(length);
    await reader.close();
    this.prefixed.resume();
    return bytes;
  }

  kill(): void {
    this.child.kill('SIGKILL');
    for (const stream of this.child.stdio) stream?.destroy();
  }

  private async *watched(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* source;
    } catch (error) {
      this.feedError = error;
    }
  }
}
