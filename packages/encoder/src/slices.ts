// Divides a picture into slice groups and slices.
import { type SliceGroups, sliceGroupMap } from '@framemend/bitstream-model';
import type { Settings } from './options.js';

/** The maps that can grow from picture to picture stand still here, one step in, with half the picture in each group. */
export const CHANGE_CYCLE = 1;

/** Rectangles about the centre, each around the one before, so that the groups are of about one size. */
function nestedBoxes({ mbWidth, mbHeight, sliceGroups }: Settings): SliceGroups {
  const boxes = Array.from({ length: sliceGroups - 1 }, (_, group) => {
    const margin = (1 - Math.sqrt((group + 1) / sliceGroups)) / 2;
    const [left, top] = [mbWidth, mbHeight].map((side) => Math.min(Math.round(side * margin), (side - 1) >> 1));
    return { topLeft: top * mbWidth + left, bottomRight: (mbHeight - top) * mbWidth - left - 1 };
  });
  return { type: 2, boxes };
}

/** Successive multiples of the golden ratio spread evenly, yet never settle into a period. */
function scattered({ mbWidth, mbHeight, sliceGroups }: Settings): SliceGroups {
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  const ids = Array.from({ length: mbWidth * mbHeight }, (_, address) =>
    Math.floor(((address * goldenRatio) % 1) * sliceGroups),
  );
  return { type: 6, ids };
}

/** What the picture parameter set says of slice groups, if there are any. */
export function sliceGroupsOf(settings: Settings): SliceGroups | undefined {
  const { fmo, sliceGroups: count, mbWidth, mbHeight } = settings;
  const halves = { reversed: false, changeRate: Math.ceil((mbWidth * mbHeight) / 2) };
  switch (fmo) {
    case 'interleaved':
      return { type: 0, runLengths: new Array(count).fill(mbWidth) };
    case 'dispersed':
      return { type: 1, count };
    case 'foreground':
      return nestedBoxes(settings);
    case 'box-out':
      return { type: 3, ...halves };
    case 'raster':
      return { type: 4, ...halves };
    case 'wipe':
      return { type: 5, ...halves };
    case 'explicit':
      return scattered(settings);
    case undefined:
      return undefined;
  }
}

/** The macroblock addresses of each slice, in coding order. */
export function slicesOf({ mbWidth, mbHeight, sliceMbs, sliceGroups }: Settings, groups?: SliceGroups): Int32Array[] {
  const map = groups ? sliceGroupMap(groups, mbWidth, mbHeight, CHANGE_CYCLE) : new Uint8Array(mbWidth * mbHeight);
  const slices: Int32Array[] = [];
  for (let group = 0; group < sliceGroups; group++) {
    const addresses = Int32Array.from(map.keys()).filter((address) => map[address] === group);
    for (let at = 0; at < addresses.length; at += sliceMbs) slices.push(addresses.subarray(at, at + sliceMbs));
  }
  return slices;
}
