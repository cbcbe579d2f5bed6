import { repairFile, type ByteSource } from 'framemend';
import { failure } from '../workers.js';
import type { Job, RepairReply } from './messages.js';
import { Survey } from './survey.js';

/** In milliseconds. */
const PROGRESS_INTERVAL = 200;

const reply = (message: RepairReply): void => postMessage(message);

/** A browser that has no room for a blob says so only when it is read. */
async function checkStored(file: Blob): Promise<void> {
  try {
    await file.slice(-1).arrayBuffer();
  } catch {
    throw new Error('the browser has no room for the repaired file; the framemend command writes it straight to disk');
  }
}

async function repair({ file, container, reading }: Job): Promise<void> {
  const survey = new Survey();
  let [position, reportedAt] = [0, -Infinity];
  const source: ByteSource = {
    size: file.size,
    async read(start, end) {
      position = end;
      return new Uint8Array(await file.slice(start, end).arrayBuffer());
    },
  };
  const repaired = await repairFile(source, {
    ...reading,
    container,
    onNotice: (notice) => reply({ notice }),
    async onFrame(frame) {
      await survey.add(frame);
      if (performance.now() - reportedAt < PROGRESS_INTERVAL) return;
      reportedAt = performance.now();
      reply({ progress: { ...survey.take(), readShare: position / file.size } });
    },
  });
  await checkStored(repaired.file);
  reply({ progress: { ...survey.take(), readShare: 1 } });
  reply({ result: { ...repaired, stretches: survey.stretches } });
}

addEventListener('message', ({ data }: MessageEvent<Job>) =>
  repair(data).catch((error) => postMessage(failure(error))),
);
