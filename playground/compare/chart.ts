import { psnrFromError } from '@framemend/metrics';
import { sharpContext } from '../dom.js';

/** The scale, in dB. An exact frame is drawn at its top. */
const [LOWEST, HIGHEST, GRID_STEP] = [10, 60, 10];
/** How many frames the width stands for. */
const [FEWEST_FRAMES, MOST_FRAMES] = [48, 300];
/** In CSS pixels. */
const [AXIS_WIDTH, MARGIN] = [34, 12];

/** Draws the PSNR of the latest frames, a line for each series of mean squared errors. */
export function drawChart(canvas: HTMLCanvasElement, series: readonly { errors: number[]; colour: string }[]): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = sharpContext(canvas);
  const share = (decibels: number): number => Math.min(Math.max((HIGHEST - decibels) / (HIGHEST - LOWEST), 0), 1);
  const yOf = (decibels: number): number => MARGIN + share(decibels) * (height - 2 * MARGIN);
  context.font = '11px system-ui';
  for (let decibels = LOWEST; decibels <= HIGHEST; decibels += GRID_STEP) {
    context.fillStyle = '#2c3440';
    context.fillRect(AXIS_WIDTH, yOf(decibels), width - AXIS_WIDTH - MARGIN, 1);
    context.fillStyle = '#9aa4b2';
    context.fillText(String(decibels), MARGIN, yOf(decibels) + 4);
  }
  context.lineWidth = 2;
  for (const { errors, colour } of series) {
    const latest = errors.slice(-MOST_FRAMES);
    const step = (width - AXIS_WIDTH - MARGIN) / (Math.max(latest.length, FEWEST_FRAMES) - 1);
    context.strokeStyle = colour;
    context.beginPath();
    latest.forEach((error, index) => context.lineTo(AXIS_WIDTH + index * step, yOf(psnrFromError(error))));
    context.stroke();
  }
}
