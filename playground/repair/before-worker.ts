// Decodes the input a second time without concealment, a little behind the repair.
import { MB_SIZE } from '@framemend/bitstream-model';
import { builtIns, conceal, defineStrategy, type Frame } from 'framemend';
import { failure } from '../workers.js';
import type { BeforeReply, BeforeRequest } from './messages.js';
import { snapshot } from './snapshot.js';

const MID_GREY = 128;

const grey = defineStrategy({
  name: 'grey',
  summary: 'Leaves the hole grey',
  parameters: {},
  conceal({ scene: { picture }, mbX, mbY }) {
    for (const [index, { data, stride }] of picture.planes.entries()) {
      const size = index === 0 ? MB_SIZE : MB_SIZE / 2;
      for (let y = mbY * size; y < (mbY + 1) * size; y++)
        data.fill(MID_GREY, y * stride + mbX * size, y * stride + (mbX + 1) * size);
    }
    return true;
  },
});
const pipelines = builtIns.with(grey).configure({ default: [{ use: 'grey' }] });

let frames: AsyncGenerator<Frame>;
let decoded = 0;

async function answer(request: BeforeRequest): Promise<void> {
  if ('file' in request) return void (frames = conceal(request.file, { ...request.reading, pipelines, borrow: true }));
  for (; decoded < request.frames; decoded++) {
    const { done, value: frame } = await frames.next();
    if (done) throw new Error('the video ends early');
    if (request.wanted.includes(frame.index))
      postMessage({ index: frame.index, before: await snapshot(frame) } satisfies BeforeReply);
  }
}

let queue = Promise.resolve();

addEventListener('message', ({ data }: MessageEvent<BeforeRequest>) => {
  queue = queue.then(() => answer(data)).catch((error) => postMessage(failure(error)));
});
