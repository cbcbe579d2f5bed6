import { toVideoFrame, type Frame } from 'framemend';

/** In pixels. A larger frame is scaled down. */
const LONGEST_SIDE = 960;
/** Up to this many pixels a picture is kept without loss: it is shown enlarged, and JPEG's blocks would pass for damage. */
const LOSSLESS_AREA = 160_000;
const JPEG_QUALITY = 0.88;

const canvas = new OffscreenCanvas(1, 1);
// A canvas on the graphics card would have to be read back for each picture.
const context = canvas.getContext('2d', { alpha: false, willReadFrequently: true })!;

/** The frame as an image file of bounded size. */
export function snapshot(frame: Frame): Promise<Blob> {
  const image = toVideoFrame(frame);
  const sides = [image.displayWidth, image.displayHeight];
  const scale = Math.min(LONGEST_SIDE / Math.max(...sides), 1);
  const [width, height] = sides.map((side) => Math.ceil(side * scale));
  [canvas.width, canvas.height] = [width, height];
  context.drawImage(image, 0, 0, width, height);
  image.close();
  return canvas.convertToBlob(width * height > LOSSLESS_AREA ? { type: 'image/jpeg', quality: JPEG_QUALITY } : {});
}
