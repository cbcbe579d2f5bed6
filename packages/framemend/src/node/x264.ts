// x264, as the installed FFmpeg has it.
import { installedFfmpeg, startFfmpeg } from '@framemend/output/node';
import type { StartX264 } from '@framemend/splice';
import { readAnnexB } from '@framemend/transport';

async function unitsIn(bytes: AsyncIterable<Uint8Array>): Promise<Uint8Array[]> {
  const units: Uint8Array[] = [];
  for await (const batch of readAnnexB(bytes)) units.push(...batch.map(({ data }) => data));
  return units;
}

/** Undefined if there is none. `target` is the name under which the user knows the output. */
export function findX264(target: string): StartX264 | undefined {
  if (!installedFfmpeg()?.hasX264) return undefined;
  return ({ width, height, preset, parameters }) => {
    const input = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p', '-s', `${width}x${height}`, '-i', 'pipe:0'];
    const coding = ['-c:v', 'libx264', '-preset', preset, '-x264-params', parameters];
    const ffmpeg = startFfmpeg([...input, ...coding, '-f', 'h264', 'pipe:1'], target);
    const units = unitsIn(ffmpeg.output);
    // If FFmpeg fails, `write` or `finish` tells why.
    units.catch(() => undefined);
    return { write: ffmpeg.write, kill: ffmpeg.kill, finish: () => ffmpeg.finish().then(() => units) };
  };
}
