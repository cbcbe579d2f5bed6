import { damage } from '@framemend/lab';
import { meanSquaredError } from '@framemend/metrics';
import { demux } from '@framemend/transport';
import { builtIns, conceal, toVideoFrame, type Frame } from 'framemend';
import { failure } from '../workers.js';
import type { Comparison, Repaired, Request, Step } from './messages.js';

/** Loss is applied in memory, so only the start of a longer file is played. */
const MAX_BYTES = 64 << 20;
const START_CODE = Uint8Array.of(0, 0, 1);

/** The bytes that loss strikes. A transport stream loses datagrams; other video is unwrapped, and loses slices. */
async function exposedBytes(file: Blob): Promise<Uint8Array> {
  const input = demux(file);
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const units of input.units) {
    if (input.summary().container === 'mpeg-ts') return new Uint8Array(await file.slice(0, MAX_BYTES).arrayBuffer());
    for (const { data } of units) {
      parts.push(START_CODE, data);
      length += data.length;
    }
    if (length > MAX_BYTES) break;
  }
  return new Uint8Array(await new Blob(parts as BlobPart[]).arrayBuffer());
}

/** How much wider and higher the coded picture is than its view. That is nothing, unless both views are packed into it. */
function surplusOf({ planes: [shown], views }: Frame): [number, number] {
  const [coded] = views[0].planes;
  return [coded.width - shown.width, coded.height - shown.height];
}

function stereoOf(frame: Frame): Step['stereo'] {
  if (frame.stream.views > 1) return 'mvc';
  return frame.views.length > 1 || surplusOf(frame).some((side) => side > 0) ? 'packed' : undefined;
}

function repaired(frame: Frame, original: Frame | undefined, view: Comparison['view']): Repaired {
  const [luma, truth] = [frame.planes[0], original?.planes[0]];
  const comparable = truth?.width === luma.width && truth.height === luma.height;
  return {
    image: toVideoFrame(frame),
    pictures: frame.damage.pictures,
    origin: view === 'right' ? surplusOf(frame) : [0, 0],
    meanSquaredError: comparable ? meanSquaredError(luma, truth) : undefined,
  };
}

/** Plays the video again and again. */
async function* play({ file, loss, view, sparesLeft, configs }: Comparison): AsyncGenerator<Step, never> {
  const whole = loss.percent > 0 ? await exposedBytes(file) : undefined;
  const damaged = whole && damage(whole, loss, { view: sparesLeft ? 'right' : 'both' });
  const words = damaged ? `${damaged.lost} of ${damaged.exposed} ${damaged.unit}s dropped` : 'no loss added';
  const notices = new Set<string>();
  const options = { view, borrow: true, onNotice: (notice: string) => void notices.add(notice) };
  for (;;) {
    const originals = whole && conceal(whole, { view, borrow: true, lookahead: 0 });
    const runs = configs.map((config) =>
      conceal(damaged?.bytes ?? file, { ...options, pipelines: builtIns.parse(config) }),
    );
    for (;;) {
      const results = await Promise.all(runs.map((run) => run.next()));
      if (results.some(({ done }) => done)) break;
      const original: Frame | undefined = (await originals?.next())?.value;
      yield {
        index: results[0].value.index,
        loss: words,
        stereo: stereoOf(results[0].value),
        notices: [...notices],
        sides: results.map(({ value }) => repaired(value, original, view)),
      };
    }
  }
}

let steps: AsyncGenerator<Step, never>;

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  if (data !== 'next') steps = play(data);
  try {
    const { value } = await steps.next();
    postMessage(value, { transfer: value.sides.map(({ image }) => image) });
  } catch (error) {
    postMessage(failure(error));
  }
});
