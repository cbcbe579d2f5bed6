import type { Plane } from '@framemend/bitstream-model';
import { meanSquaredError, psnrFromError, ssim } from '@framemend/metrics';

/** How near a picture is to its original. */
export interface Quality {
  /** The mean squared error of Y, U and V. */
  readonly errors: readonly number[];
  /** Of luma. */
  readonly ssim: number;
}

/** How PSNR is averaged over pictures: the mean of their figures in dB, or the figure of their mean error. */
export const AVERAGES = ['decibels', 'error'] as const;
export type Average = (typeof AVERAGES)[number];

/** Keeps one perfect picture from making a mean infinite; it counts as 68.13 dB. */
const LEAST_ERROR = 0.01;

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** Compares the Y, U and V planes of two pictures of one size. */
export function measure(picture: readonly Plane[], original: readonly Plane[]): Quality {
  const errors = picture.map((plane, index) => meanSquaredError(plane, original[index]));
  return { errors, ssim: ssim(picture[0], original[0]) };
}

/** The PSNR in dB of one plane over several pictures. It is always finite. */
export function averagePsnr(pictures: readonly Quality[], plane: number, average: Average): number {
  const bounded = (error: number): number => psnrFromError(Math.max(error, LEAST_ERROR));
  const errors = pictures.map((picture) => picture.errors[plane]);
  return average === 'error' ? bounded(mean(errors)) : mean(errors.map(bounded));
}
