export { meanSquaredError, psnr, psnrFromError } from './psnr.js';
export { ssim } from './ssim.js';
