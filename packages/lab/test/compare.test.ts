import fs from 'node:fs';
import { compareVideos } from '@framemend/lab/node';
import { expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { scratchFolder } from '../../../tools/testing/scratch.js';
import { clipOf, element, matroska } from '../../transport/test/file-builder.js';
import { ffmpeg } from '../../transport/test/support.js';

const { write } = scratchFolder();

test.skipIf(!hasFfmpeg())('a video is compared as its container crops it', async () => {
  const clip = { ...(await clipOf(fs.readFileSync(testData('high.264')))), size: [256, 144] };
  const margins = [element('54cc', 4), element('54dd', 8), element('54bb', 6), element('54aa', 2)];
  const cropped = ffmpeg('yuv', '-i', testData('high.264'), '-vf', 'crop=244:136:4:6');
  const { pictures } = await compareVideos(
    write('a.mkv', matroska(clip, { video: margins })),
    write('b_244x136.yuv', cropped),
  );
  expect(pictures.map(({ psnrY, psnrU }) => [psnrY, psnrU])).toEqual(Array(24).fill([Infinity, Infinity]));
});
