// The picture being coded. A picture in memory is Y, Cb and Cr one after another, in whole macroblocks and unpadded.

/** In macroblocks. */
export let mbWidth = 0;
export let mbHeight = 0;
export let lumaStride: usize = 0;
export let chromaStride: usize = 0;
/** From the start of a picture to Cb, and from Cb to Cr. */
export let cbOffset: usize = 0;
export let crOffset: usize = 0;

export let source: usize = 0;
export let reconstruction: usize = 0;
/** A record for each macroblock (see macroblock.ts). Those not yet coded still tell of this view's last picture. */
export let records: usize = 0;

/** RefPicList0 is this view's previous picture, then the other view; either is 0 if it is not there. */
let previous: usize = 0;
let otherView: usize = 0;
/** 0 in an I picture. */
export let referenceCount = 0;

/** Fewer modes and vectors are tried. */
export let isQuick = false;
export let isField = false;
/** Added to the vertical part of chroma vectors (table 8-10). */
export let chromaVectorOffset = 0;

export function setManner(quick: bool, field: bool, chromaOffset: i32): void {
  isQuick = quick;
  isField = field;
  chromaVectorOffset = chromaOffset;
}

export function setSize(width: i32, height: i32): void {
  mbWidth = width;
  mbHeight = height;
  lumaStride = 16 * width;
  chromaStride = 8 * width;
  cbOffset = 256 * width * height;
  crOffset = 64 * width * height;
}

export function startPicture(from: usize, to: usize, macroblocks: usize, earlier: usize, beside: usize): void {
  source = from;
  reconstruction = to;
  records = macroblocks;
  previous = earlier;
  otherView = beside;
  referenceCount = i32(earlier !== 0) + i32(beside !== 0);
}

@inline
export function isOtherView(refIdx: i32): bool {
  return refIdx > 0 || previous === 0;
}

@inline
export function referenceAt(refIdx: i32): usize {
  return isOtherView(refIdx) ? otherView : previous;
}
