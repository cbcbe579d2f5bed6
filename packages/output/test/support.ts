// Stands in for the splicer: feeds the writers the access units of a stream.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { demux } from '@framemend/transport';
import { openInput } from '@framemend/transport/node';
import { conceal } from 'framemend';
import { scratchFolder } from '../../../tools/testing/scratch.js';
import { BlobSink, createCodedOutput } from '../src/index.js';
import { createCodedFile, startFfmpeg } from '../src/node.js';
import { yuvFrame } from '../src/raw-writer.js';

const typeOf = ({ data }) => data[0] & 31;

/** The frames of a stream without fields, in decoding order. A recovery point makes a key. */
function accessUnits(units) {
  const [frames, sets] = [[], new Map()];
  let leading = [];
  for (const unit of units) {
    const [type, data] = [typeOf(unit), unit.data];
    if (type === 7 || type === 8) sets.set(type, data);
    else if (type === 6) leading.push(data);
    else if (type <= 5 && data[1] < 0x80) frames.at(-1).units.push(data);
    else if (type <= 5) {
      const key = type === 5 || leading.some((sei) => sei[1] === 6);
      frames.push({ key, pts: unit.pts, units: [...(key ? sets.values() : []), ...leading, data] });
      leading = [];
    }
  }
  return frames;
}

async function collect(batches) {
  const all = [];
  for await (const batch of batches) all.push(...batch);
  return all;
}

/** For damaged input, all of which is coded again, without reordering. */
async function recoded(frames) {
  const { width, height } = frames[0].format;
  const raw = ['-f', 'rawvideo', '-s', `${width}x${height}`, '-i', 'pipe:0'];
  const ffmpeg = startFfmpeg([...raw, '-c:v', 'libx264', '-preset', 'ultrafast', '-f', 'h264', 'pipe:1'], 'a test');
  const units = collect(demux(ffmpeg.output).units);
  for (const { planes } of frames) await ffmpeg.write(Buffer.concat(yuvFrame(planes)));
  await ffmpeg.finish();
  return accessUnits(await units);
}

async function feed(input, output, recode) {
  const [units, frames, times] = [[], [], []];
  async function* noted() {
    for await (const batch of input.units) yield (units.push(...batch), batch);
  }
  for await (const frame of conceal({ ...input, units: noted() }, { strategy: 'copy' })) {
    times.push(output.place(frame));
    frames.push(frame);
  }
  const samples = recode ? await recoded(frames) : accessUnits(units);
  const shown = recode ? samples : samples.toSorted((a, b) => a.pts - b.pts);
  for (const [rank, sample] of shown.entries()) sample.time = times[rank];
  for (const sample of samples) await output.write(sample);
  await output.finish();
}

/** A folder for one test file, in which FFmpeg and the writers work. */
export function workspace() {
  const { at: file } = scratchFolder();
  const options = { cwd: file(), maxBuffer: 1 << 28 };
  const ffmpeg = (...args) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], options);
  const probe = (name, ...args) =>
    JSON.parse(String(execFileSync('ffprobe', ['-v', 'error', '-of', 'json', ...args, name], options)));
  return {
    file,
    ffmpeg,
    probe,
    streamsIn: (name) => probe(name, '-show_streams').streams,
    /** The format of the first frame, as our own reader finds it. */
    async formatOf(name) {
      for await (const { format } of conceal(fs.readFileSync(file(name)))) return format;
    },
    /** All that FFmpeg has to say while it decodes a file. */
    warningsOf: (name) =>
      String(
        spawnSync(
          'ffmpeg',
          ['-v', 'warning', '-guess_layout_max', '0', '-i', name, '-map', '0:v', '-map', '0:a?', '-f', 'null', '-'],
          options,
        ).stderr,
      ),
    /** Writes through Node's files, and gives the notices. */
    async toFile(from, to, { recode = false, byName = true } = {}) {
      const [input, notices] = [await openInput(file(from)), []];
      const sound = byName ? () => ({ path: file(from) }) : undefined;
      const output = await createCodedFile(file(to), {
        inputs: [file(from)],
        soundFrom: input,
        sound,
        onNotice: (notice) => notices.push(notice),
      });
      await feed(input, output, recode).finally(() => (input.close(), output.discard()));
      return notices;
    },
    /** Writes as a browser does, with no FFmpeg to help. With `piped`, the input cannot seek. */
    async toBlob(from, to, { recode = false, piped = false, sink = new BlobSink() } = {}) {
      const bytes = fs.readFileSync(file(from));
      const [input, notices] = [demux(piped ? [bytes] : bytes), []];
      const output = await createCodedOutput(to.split('.').at(-1), sink, {
        from: input,
        onNotice: (notice) => notices.push(notice),
      });
      await feed(input, output, recode);
      fs.writeFileSync(file(to), new Uint8Array(await sink.read().arrayBuffer()));
      return notices;
    },
  };
}
