/** Flexible macroblock ordering, as a picture parameter set describes it. `type` is slice_group_map_type. */
export type SliceGroups =
  | { readonly type: 0; readonly runLengths: readonly number[] }
  | { readonly type: 1; readonly count: number }
  | { readonly type: 2; readonly boxes: readonly { readonly topLeft: number; readonly bottomRight: number }[] }
  | { readonly type: 3 | 4 | 5; readonly reversed: boolean; readonly changeRate: number }
  | { readonly type: 6; readonly ids: ArrayLike<number> };

/** 8.2.2.4: group 0 spirals out from the centre. */
function boxOut(map: Uint8Array, width: number, height: number, units: number, direction: number): void {
  map.fill(1);
  let x = (width - direction) >> 1;
  let y = (height - direction) >> 1;
  let [left, top, right, bottom] = [x, y, x, y];
  let [xDir, yDir] = [direction - 1, direction];
  for (let placed = 0; placed < units;) {
    placed += map[y * width + x];
    map[y * width + x] = 0;
    if (xDir === -1 && x === left) {
      x = left = Math.max(left - 1, 0);
      [xDir, yDir] = [0, 2 * direction - 1];
    } else if (xDir === 1 && x === right) {
      x = right = Math.min(right + 1, width - 1);
      [xDir, yDir] = [0, 1 - 2 * direction];
    } else if (yDir === -1 && y === top) {
      y = top = Math.max(top - 1, 0);
      [xDir, yDir] = [1 - 2 * direction, 0];
    } else if (yDir === 1 && y === bottom) {
      y = bottom = Math.min(bottom + 1, height - 1);
      [xDir, yDir] = [2 * direction - 1, 0];
    } else {
      x += xDir;
      y += yDir;
    }
  }
}

/**
 * mapUnitToSliceGroupMap (8.2.2.1 to 8.2.2.7) for `width` by `height` map units, which in progressive video are
 * macroblocks. `changeCycle` is the slice header's slice_group_change_cycle, for types 3 to 5.
 */
export function sliceGroupMap(groups: SliceGroups, width: number, height: number, changeCycle = 0): Uint8Array {
  const map = new Uint8Array(width * height);
  const each = (groupOf: (x: number, y: number) => number): Uint8Array =>
    map.map((_, i) => groupOf(i % width, Math.floor(i / width)));
  switch (groups.type) {
    case 0:
      for (let i = 0, run = 0; i < map.length; run++) {
        const group = run % groups.runLengths.length;
        map.fill(group, i, (i += groups.runLengths[group]));
      }
      return map;
    case 1:
      return each((x, y) => (x + ((y * groups.count) >> 1)) % groups.count);
    case 2:
      return each((x, y) => {
        const box = groups.boxes.findIndex(
          ({ topLeft, bottomRight }) =>
            x >= topLeft % width &&
            x <= bottomRight % width &&
            y >= Math.floor(topLeft / width) &&
            y * width <= bottomRight,
        );
        return box < 0 ? groups.boxes.length : box;
      });
    case 6:
      return each((x, y) => groups.ids[y * width + x] ?? 0);
    default: {
      const direction = Number(groups.reversed);
      const unitsInGroup0 = Math.min(changeCycle * groups.changeRate, map.length);
      if (groups.type === 3) {
        boxOut(map, width, height, unitsInGroup0, direction);
        return map;
      }
      const upperLeft = groups.reversed ? map.length - unitsInGroup0 : unitsInGroup0;
      return each((x, y) =>
        (groups.type === 4 ? y * width + x : x * height + y) < upperLeft ? direction : 1 - direction,
      );
    }
  }
}
