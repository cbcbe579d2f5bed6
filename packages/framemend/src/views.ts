import { InputError, copyPlane, createPlane, cropPlane, type VideoFormat } from '@framemend/bitstream-model';
import { combinedDamage, mapPlanes, type FrameView, type Planes } from './frame.js';
import type { View } from './options.js';

/** How many frames the left view stands in for a right one whose parameter sets may only have been lost. */
const SECOND_VIEW_PATIENCE = 300;

type Shown = FrameView & { readonly format: VideoFormat };

function pack(left: Planes, right: Planes, packing: 'sbs' | 'tb'): Planes {
  const [across, down] = packing === 'sbs' ? [2, 1] : [1, 2];
  return mapPlanes(left, (plane, index) => {
    const side = (luma: number): number => (index === 0 ? luma : (luma + 1) >> 1);
    const both = createPlane(side(across * left[0].width), side(down * left[0].height));
    const { width, height } = plane;
    copyPlane(plane, both);
    copyPlane(right[index], cropPlane(both, { x: both.width - width, y: both.height - height, width, height }));
    return both;
  });
}

/** One half of a frame-packed picture. Its damage is that of the whole. */
function unpack({ planes, damage }: FrameView, packing: 'sbs' | 'tb', half: 0 | 1): FrameView {
  const cropped = mapPlanes(planes, (plane) => {
    const width = packing === 'sbs' ? (plane.width + 1) >> 1 : plane.width;
    const height = packing === 'tb' ? (plane.height + 1) >> 1 : plane.height;
    return cropPlane(plane, { x: half * (plane.width - width), y: half * (plane.height - height), width, height });
  });
  return { planes: cropped, damage };
}

function arrange([left, right]: readonly FrameView[], view: View, format: VideoFormat): Shown {
  const packing = view === 'sbs' || view === 'tb' ? view : undefined;
  const { planes, damage } = packing
    ? { planes: pack(left.planes, right.planes, packing), damage: combinedDamage([...new Set([left, right])]) }
    : [left, right][view === 'left' ? 0 : 1];
  return { planes, damage, format: { ...format, width: planes[0].width, height: planes[0].height, packing } };
}

/** Makes of each instant's views the picture that was asked for. */
export class ViewChooser {
  private standIns = 0;
  private sawSecond = false;

  constructor(
    private readonly view: View | undefined,
    private readonly onNotice?: (message: string) => void,
  ) {}

  choose(views: readonly FrameView[], format: VideoFormat): Shown {
    const { view } = this;
    const [first] = views;
    if (views.length > 1) {
      if (!view && !this.sawSecond) this.onNotice?.('there is a second view; --view right, sbs or tb shows it');
      this.sawSecond = true;
      return arrange(views, view ?? 'left', format);
    }
    const { packing } = format;
    if (view && view !== packing && (packing === 'sbs' || packing === 'tb')) {
      const halves = arrange([unpack(first, packing, 0), unpack(first, packing, 1)], view, format);
      return { ...halves, damage: first.damage };
    }
    if (!view || view === 'left' || view === packing) return { ...first, format };
    if (++this.standIns > SECOND_VIEW_PATIENCE) this.end();
    return arrange([first, first], view, format);
  }

  /** Throws if a second view was asked for and never came. */
  end(): void {
    if (this.standIns === 0 || this.sawSecond) return;
    throw new InputError(`the stream has only one view, so it cannot be shown as "${this.view}"`);
  }
}
