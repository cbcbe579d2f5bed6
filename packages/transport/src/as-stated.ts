// Joins what a container says about its pictures with what the stream says.
import { cropPlane, type Plane, type Ratio, type Rectangle, type VideoFormat } from '@framemend/bitstream-model';
import type { VideoInput } from './input.js';
import type { StatedFormat } from './stated-format.js';

/** As much of a decoder's frame as a container has a say in. */
interface ShownFrame {
  readonly format: VideoFormat;
  readonly pts?: number;
  readonly views: readonly { readonly planes: readonly Plane[] }[];
}

/** The code point of tables E-3 to E-5 that says nothing. */
const UNSPECIFIED = 2;
/** A rate further than this from the decoder's counts something else, such as fields. */
const RATE_AGREEMENT = 0.05;

const valueOf = (ratio: Ratio | undefined): number => (ratio ? ratio.numerator / ratio.denominator : 1);

/** The timestamps say how fast the video plays; the stream's own rate only chooses among those that fit them. */
function frameRateOf(own: Ratio | undefined, { frameRates = [] }: StatedFormat): Ratio | undefined {
  if (frameRates.length === 0 || !own) return own ?? frameRates[0];
  const rate = frameRates.find((other) => valueOf(other) === valueOf(own)) ?? frameRates[0];
  return Math.abs(valueOf(rate) / valueOf(own) - 1) < RATE_AGREEMENT ? rate : own;
}

/** The container's wins, as in players. It may only be the stream's, rounded to a whole number of samples across. */
function sampleAspectOf(
  { sampleAspect: own, width, height }: VideoFormat,
  { sampleAspect }: StatedFormat,
): Ratio | undefined {
  const isRounded = own && Math.abs(valueOf(sampleAspect) / valueOf(own) - 1) < 1 / Math.min(width, height);
  return !sampleAspect || isRounded ? own : sampleAspect;
}

/** The container fills in what the stream leaves unsaid. A stream that names its colours has named its range too. */
function coloursOf(own: VideoFormat, stated: StatedFormat): Partial<VideoFormat> {
  const [primaries, transfer, matrix] = (['primaries', 'transfer', 'matrix'] as const).map(
    (name) =>
      [own.colour?.[name], stated.colour?.[name]].find((code = UNSPECIFIED) => code !== UNSPECIFIED) ?? UNSPECIFIED,
  );
  const isNamed = [primaries, transfer, matrix].some((code) => code !== UNSPECIFIED);
  return {
    colour: isNamed ? { primaries, transfer, matrix } : own.colour,
    fullRange: own.fullRange || (!own.colour && stated.fullRange === true),
    chromaLocation: own.chromaLocation || (stated.chromaLocation ?? 0),
  };
}

function crop(planes: readonly Plane[], { x, y, width, height }: Rectangle): Plane[] {
  const chroma = { x: x >> 1, y: y >> 1, width: (width + 1) >> 1, height: (height + 1) >> 1 };
  return planes.map((plane, index) => cropPlane(plane, index === 0 ? { x, y, width, height } : chroma));
}

interface Shaped {
  readonly format: VideoFormat;
  readonly visible?: Rectangle;
}

/**
 * `first` is the stream's format where the statement began. A stated shape holds only for pictures of the size that it
 * was made for, and only until the stream changes its own aspect.
 */
function shape(own: VideoFormat, stated: StatedFormat, first: VideoFormat, crops: boolean): Shaped {
  const hasSize = ({ width, height }: Pick<Rectangle, 'width' | 'height'>): boolean =>
    own.width === width && own.height === height;
  const isCurrent =
    [stated, stated.visible ?? stated].some(hasSize) && valueOf(own.sampleAspect) === valueOf(first.sampleAspect);
  const visible = crops && hasSize(stated) ? stated.visible : undefined;
  // Without its first line, a frame begins with the other field.
  const isSwapped = own.fieldOrder !== 'progressive' && (visible?.y ?? 0) % 2 === 1;
  const format: VideoFormat = {
    ...own,
    ...coloursOf(own, stated),
    width: (visible ?? own).width,
    height: (visible ?? own).height,
    frameRate: frameRateOf(own.frameRate, stated),
    sampleAspect: isCurrent ? sampleAspectOf(own, stated) : own.sampleAspect,
    fieldOrder: isSwapped ? (own.fieldOrder === 'top-first' ? 'bottom-first' : 'top-first') : own.fieldOrder,
    orientation: stated.orientation,
  };
  return { format, visible };
}

/**
 * The frames with the cropping, aspect, colours, orientation and exact rate that their container gives them.
 * Without `crops` they stay whole, for an output that states the cropping again.
 */
export async function* asStated<Frame extends ShownFrame>(
  frames: AsyncIterable<Frame>,
  statedFormat: VideoInput['statedFormat'],
  crops = true,
): AsyncGenerator<Frame> {
  let last: { stated: StatedFormat; first: VideoFormat; own: VideoFormat; shaped: Shaped } | undefined;
  let time = -Infinity;
  for await (const frame of frames) {
    const [stated, own] = [statedFormat?.((time = frame.pts ?? time)), frame.format];
    if (!stated) {
      yield frame;
      continue;
    }
    if (last?.stated !== stated || last.own !== own) {
      const first = last?.stated === stated ? last.first : own;
      last = { stated, first, own, shaped: shape(own, stated, first, crops) };
    }
    const { format, visible } = last.shaped;
    const views = visible ? frame.views.map((view) => ({ ...view, planes: crop(view.planes, visible) })) : frame.views;
    yield { ...frame, format, views };
  }
}
