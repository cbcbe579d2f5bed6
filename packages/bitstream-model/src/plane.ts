/** A rectangle of 8-bit samples. The sample at (x, y) is `data[y * stride + x]`. */
export interface Plane {
  readonly data: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
}

/** An area of a picture, in luma samples. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A plane with no padding between its rows, over `data` or over new zeroed samples. */
export function createPlane(width: number, height: number, data: Uint8Array = new Uint8Array(width * height)): Plane {
  if (data.length < width * height) {
    throw new RangeError(`a ${width}x${height} plane needs ${width * height} samples, not ${data.length}`);
  }
  return { data, width, height, stride: width };
}

/** A part of `plane` that shares its samples. `area` is in the plane's own samples. */
export function cropPlane(plane: Plane, area: Rectangle): Plane {
  const start = area.y * plane.stride + area.x;
  const data = plane.data.subarray(start, start + (area.height - 1) * plane.stride + area.width);
  return { data, width: area.width, height: area.height, stride: plane.stride };
}

/** Copies `source` into the top left corner of `target`, which must be at least as large. */
export function copyPlane(source: Plane, target: Plane): void {
  const { data, width, height, stride } = source;
  if (stride === width && target.stride === width) {
    target.data.set(data.subarray(0, width * height));
    return;
  }
  for (let y = 0; y < height; y++) target.data.set(data.subarray(y * stride, y * stride + width), y * target.stride);
}

/** A copy of `plane` that owns its samples and has no padding between its rows. */
export function clonePlane(plane: Plane): Plane {
  const copy = createPlane(plane.width, plane.height);
  copyPlane(plane, copy);
  return copy;
}
