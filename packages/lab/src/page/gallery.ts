import type { Rectangle } from '@framemend/bitstream-model';
import { averagePsnr, measure } from '../quality.js';
import type { Results } from '../results/summary.js';
import { type ClassifiedHole, type Exhibit, worstArea } from './exhibits.js';
import { type Markup, markup } from './markup.js';
import { pngUrl } from './png.js';

interface Look {
  readonly label: string;
  readonly colour: string;
}

const STANDARD_LOOKS: Readonly<Record<string, Look>> = {
  intra: { label: 'intra', colour: '#f0e442' },
  copy: { label: 'copy', colour: '#009e73' },
  staticBackground: { label: 'static background', colour: '#56b4e9' },
  dynamicForeground: { label: 'dynamic foreground', colour: '#d55e00' },
  lostPicture: { label: 'lost picture', colour: '#cc79a7' },
};
/** For a classifier's own classes, in turn. */
const FURTHER_COLOURS = ['#7b3fe4', '#e69f00', '#0050c8', '#e6194b', '#a6e22e', '#8c564b', '#00e5d0', '#999999'];

/** The look of each class that an exhibit has. `classes` lists all the experiment's, so that each keeps one colour. */
function looksOf({ snapshots }: Exhibit, classes: readonly string[]): Map<string, Look> {
  const own = classes.filter((name) => !STANDARD_LOOKS[name]);
  const colourOf = (name: string): string => FURTHER_COLOURS[own.indexOf(name) % FURTHER_COLOURS.length];
  const present = classes.filter((name) => snapshots.some(({ holes }) => holes.some((hole) => hole.class === name)));
  return new Map(present.map((name) => [name, STANDARD_LOOKS[name] ?? { label: name, colour: colourOf(name) }]));
}

/** `style` is `holes` to blank the macroblocks out, and `classes` to outline them. */
function classMap(
  holes: readonly ClassifiedHole[],
  looks: Map<string, Look>,
  area: Rectangle,
  style: 'holes' | 'classes',
): Markup {
  const path = ([name, { colour }]: [string, Look]): Markup => {
    const boxes = holes
      .filter((hole) => hole.class === name)
      .map(({ x, y, width, height }) => markup`M${x + 0.5} ${y + 0.5}h${width - 1}v${height - 1}h${1 - width}z`);
    return markup`<path color="${colour}" d="${boxes}"/>`;
  };
  return markup`<svg class="${style}" viewBox="${area.x} ${area.y} ${area.width} ${area.height}">${[...looks].map(path)}</svg>`;
}

function panel(name: string, note: string, image: string, overlay?: Markup): Markup {
  return markup`<div class="panel"><div><img alt="${name}" src="${image}">${overlay}</div><p>${name} <span>${note}</span></p></div>`;
}

function key(looks: Map<string, Look>): Markup {
  const entry = ({ label, colour }: Look): Markup =>
    markup`<li><svg width="11" height="11"><path d="M0 0h11v11H0z" fill="${colour}"/></svg>${label}</li>`;
  return markup`<ul class="legend">${[...looks.values()].map(entry)}<li class="toggle"><label><input type="checkbox"> lay the classes over every config</label></li></ul>`;
}

/** One picture as it was damaged, as each config left it, and as it should be; and a caption for that. */
export function sideBySide({ plan, trials }: Results, exhibit: Exhibit): { body: Markup; caption: string } {
  const { snapshots, picture, view, seed } = exhibit;
  // FFmpeg does not tell of its holes.
  const { original, format, holes } =
    [snapshots[plan.baseline], ...snapshots].find((each) => each.holes.length > 0) ?? snapshots[0];
  const looks = looksOf(exhibit, [...new Set(trials.flatMap((trial) => Object.keys(trial.holes ?? {})))]);
  const area = worstArea(snapshots);
  const truth = pngUrl(original, format, area);
  const concealed = snapshots.map((snapshot, variant) => {
    const psnr = `${averagePsnr([measure(snapshot.planes, original)], 0, 'decibels').toFixed(2)} dB`;
    return panel(
      plan.variants[variant].name,
      psnr,
      pngUrl(snapshot.planes, format, area),
      classMap(snapshot.holes, looks, area, 'classes'),
    );
  });
  const damaged = panel('Damaged', `${holes.length} macroblocks lost`, truth, classMap(holes, looks, area, 'holes'));
  const panels = [damaged, ...concealed, panel('Original', '', truth)];
  const columns = panels.length % 4 === 0 && panels.length % 3 !== 0 ? 4 : 3;
  const cropped = area.width < original[0].width || area.height < original[0].height;
  const caption = [
    `${plan.clips[exhibit.clip].name}, picture ${picture}${view ? ' of the right view' : ''};`,
    `loss ${plan.losses[exhibit.loss].name}; seed ${seed}.`,
    `Lost macroblocks are coloured by class; damage outside them is inherited from other pictures.`,
    cropped
      ? `The ${area.width}×${area.height} samples at (${area.x}, ${area.y}) are shown; PSNR is of the whole picture.`
      : '',
  ];
  return {
    body: markup`${key(looks)}<div class="panels" style="--columns: ${columns}">${panels}</div>`,
    caption: caption.join(' '),
  };
}
