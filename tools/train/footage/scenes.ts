// Every scene that the networks learn from: the training clips in several guises, and rendered ones.
import path from 'node:path';
import { Random } from '../random.js';
import { recordScreen } from './screen.js';
import { LEFT_CAMERA, buildStage, film } from './stage.js';
import { filtered, trainingClips } from './video.js';
import type { Video } from './video.js';

const FRAMES = 100;
const STEREO_FRAMES = 40;
const CLOSE_FRAMES = 70;
const SHOTS = 5;
const RENDERED = { fixed: 14, screen: 10, stereo: 16, cuts: 10, close: 18 };

export interface Scene {
  readonly name: string;
  readonly kind: 'clip' | keyof typeof RENDERED;
  /** One view or two, in 4:2:0. */
  render(): Video[];
}

interface Guise {
  readonly size: readonly [width: number, height: number];
  readonly filters: string[];
}

const every = (nth: number): string => `select=not(mod(n\\,${nth}))`;
const forthAndBack = 'split[a][b];[b]reverse,trim=start_frame=1[c];[a][c]concat';

/** A hand-held camera with motion blur; a swivelling one; and one that is finding its exposure. */
const CAMERAS = [
  'scale=800:-2,fps=75,crop=iw-96:ih-64:48+30*sin(n*0.13)+16*sin(n*0.37):32+20*sin(n*0.09+1)+10*sin(n*0.29),tmix=2,fps=25',
  'scale=1280:720,crop=800:500:240+230*sin(n*0.05)*cos(n*0.013):110+60*sin(n*0.08),rotate=0.08*sin(n*0.07),crop=720:400',
  'eq=brightness=0.1*sin(n*0.12):contrast=1+0.15*sin(n*0.09):eval=frame',
];

/** Small and full of detail; fast; and in turn large, upright or from another camera. */
function guisesOf(index: number): Guise[] {
  const others: Guise[] = [
    { size: [1280, 720], filters: [every(1 + (index & 1))] },
    { size: [640, 360], filters: [CAMERAS[0]] },
    { size: [480, 368], filters: ['transpose', 'reverse'] },
    { size: [480, 272], filters: [CAMERAS[1]] },
    { size: [640, 360], filters: [CAMERAS[2], 'noise=alls=5:allf=t'] },
  ];
  return [
    { size: index & 1 ? [352, 288] : [480, 272], filters: [] },
    { size: [640, 360], filters: ['trim=end_frame=150', every(2 + (index % 3 === 0 ? 1 : 0)), 'hflip', forthAndBack] },
    others[index % others.length],
  ];
}

function finished(video: Video, filters: string[]): Video {
  return filtered(video, { ...video, format: 'yuv420p' }, FRAMES, filters);
}

const grain = (random: Random): string => `noise=c0s=${random.integer(0, 6)}:c0f=t:c0_seed=${random.integer(1, 9999)}`;

const RENDERERS: Record<keyof typeof RENDERED, (random: Random) => Video[]> = {
  fixed: (random) => [finished(film(buildStage(random, 640, 368, FRAMES, false), LEFT_CAMERA), [grain(random)])],
  screen: (random) => [finished(recordScreen(random, 800, 448, FRAMES), random.chance(0.5) ? ['gblur=sigma=0.5'] : [])],
  cuts(random) {
    const shape = { width: 480, height: 272, format: 'yuv420p' } as const;
    const shot = (): Video =>
      filtered(random.pick(trainingClips()), shape, random.integer(10, 30), [
        `trim=start_frame=${random.integer(0, 60)}`,
      ]);
    return [{ ...shape, data: Buffer.concat(Array.from({ length: SHOTS }, () => shot().data)) }];
  },
  // What a part of a large picture looks like: smooth, fast, blurred by motion, and at the mercy of the camera's exposure.
  close(random) {
    const [sway, pace, pulse] = [random.between(20, 250), random.between(0.02, 0.07), random.between(0.05, 0.2)];
    const exposure = `eq=contrast=1+${random.between(0, 0.3)}*sin(n*${pulse}):brightness=${random.between(0, 0.12)}*sin(n*${pulse}*1.3)^3:eval=frame`;
    const camera = `crop=800:448:(iw-ow)/2+${sway}*sin(n*${pace})*cos(n*0.021):(ih-oh)/2+${sway / 2}*sin(n*${pace}*1.4)`;
    const filters = [
      every(random.integer(1, 2)),
      'setpts=N/25/TB',
      `scale=-2:${2 * random.integer(450, 700)}`,
      'fps=50',
      camera,
      'tmix=2',
      'fps=25',
      exposure,
    ];
    return [
      filtered(random.pick(trainingClips()), { width: 800, height: 448, format: 'yuv420p' }, CLOSE_FRAMES, filters),
    ];
  },
  stereo(random) {
    const stage = buildStage(random, 560, 320, STEREO_FRAMES, random.chance(0.65));
    const isRectified = random.chance(0.5);
    const far = random.between(-4, 12);
    const second = { far, near: far + random.scale(6, 60), lower: isRectified ? 0 : random.between(-20, 20) };
    // Real cameras differ, and things look different from two places.
    const flaws = (): string[] => [
      `eq=contrast=${random.between(0.85, 1.1)}:gamma=${random.scale(0.85, 1.2)}`,
      ...(isRectified
        ? []
        : [`rotate=${random.between(-0.03, 0.03)}`, `lenscorrection=k1=${random.between(-0.2, 0)}:i=bilinear`]),
      ...(random.chance(0.4) ? [`gblur=sigma=${random.between(0.4, 1)}`] : []),
      ...(random.chance(0.5) ? [`noise=c0s=${random.integer(4, 14)}:c0_seed=${random.integer(1, 9999)}`] : []),
      grain(random),
    ];
    return [LEFT_CAMERA, second].map((viewpoint) => finished(film(stage, viewpoint), flaws()));
  },
};

export function scenes(): Scene[] {
  const clips = trainingClips().flatMap((file, index) =>
    guisesOf(index).map(({ size: [width, height], filters }, guise): Scene => ({
      name: `${path.parse(file).name}-${guise}`,
      kind: 'clip',
      render: () => [filtered(file, { width, height, format: 'yuv420p' }, FRAMES, filters)],
    })),
  );
  const rendered = (Object.keys(RENDERED) as (keyof typeof RENDERED)[]).flatMap((kind, kindIndex) =>
    Array.from({ length: RENDERED[kind] }, (_, index): Scene => ({
      name: `${kind}-${index}`,
      kind,
      render: () => RENDERERS[kind](new Random(100 * kindIndex + index)),
    })),
  );
  return [...clips, ...rendered];
}
