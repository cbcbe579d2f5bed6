import fs from 'node:fs';
import { attempt } from '@framemend/io/node';
import type { CodedContainer, CodedOutput } from '../coded/types.js';
import { CodedWriter } from '../coded/writer.js';
import type { ByteSink } from '../storage.js';
import { reserveDestination } from './destination.js';
import { FfmpegSound } from './ffmpeg-sound.js';
import type { CodedFileOptions } from './options.js';
import { createOutputFile } from './output-file.js';
import { ScratchFiles, chunksIn } from './scratch-files.js';

function fileSink(path: string, target: string): ByteSink {
  return {
    clear: () => attempt(`write ${target}`, () => fs.truncateSync(path)),
    write: (bytes, position) =>
      attempt(`write ${target}`, () => {
        const fd = fs.openSync(path, 'r+');
        try {
          for (let done = 0; done < bytes.length;)
            done += fs.writeSync(fd, bytes, done, bytes.length - done, position + done);
        } finally {
          fs.closeSync(fd);
        }
      }),
  };
}

export function openCodedFile(target: string, container: CodedContainer, options: CodedFileOptions): CodedOutput {
  const { inputs = [], sound, soundFrom: from, onNotice } = options;
  const destination = reserveDestination(target, inputs);
  const scratch = new ScratchFiles(destination, target);
  // A pipe cannot go back, so it gets a copy of the finished file.
  const device = destination.path === target ? createOutputFile(target) : undefined;
  const { path } = device ? scratch.reserve() : destination;
  const surroundings = {
    createScratch: scratch.create,
    hasFile: sound !== undefined,
    tool: new FfmpegSound(scratch, target, sound),
  };
  const writer = new CodedWriter(container, fileSink(path, target), { from, onNotice }, surroundings);
  const discard = async (): Promise<void> => {
    await writer.discard();
    for (const file of [scratch, destination, device]) file?.discard();
  };
  return {
    place: (frame) => writer.place(frame),
    write: (sample) => writer.write(sample),
    async finish() {
      try {
        await writer.finish();
        if (device) for await (const chunk of chunksIn(path)) device.write([chunk]);
        device?.finish();
        destination.commit();
      } finally {
        await discard();
      }
    },
    discard,
  };
}
