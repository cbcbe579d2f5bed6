import type { Rectangle } from '@framemend/bitstream-model';
import { type MacroblockClass, macroblockClasses } from '@framemend/registry';
import type { Plan } from '../experiment/plan.js';
import { averagePsnr, measure } from '../quality.js';
import { type ClassifiedHole, type Exhibit, worstArea } from './exhibits.js';
import { type Markup, markup } from './markup.js';
import { pngUrl } from './png.js';

const CLASSES: Readonly<Record<MacroblockClass, { label: string; colour: string }>> = {
  intra: { label: 'intra', colour: '#f0e442' },
  copy: { label: 'copy', colour: '#009e73' },
  staticBackground: { label: 'static background', colour: '#56b4e9' },
  dynamicForeground: { label: 'dynamic foreground', colour: '#d55e00' },
  lostPicture: { label: 'lost picture', colour: '#cc79a7' },
};

/** `style` is `holes` to blank the macroblocks out, and `classes` to outline them. */
function classMap(holes: readonly ClassifiedHole[], area: Rectangle, style: 'holes' | 'classes'): Markup {
  const path = (name: MacroblockClass): Markup => {
    const boxes = holes
      .filter((hole) => hole.class === name)
      .map(({ x, y, width, height }) => markup`M${x + 0.5} ${y + 0.5}h${width - 1}v${height - 1}h${1 - width}z`);
    return markup`<path color="${CLASSES[name].colour}" d="${boxes}"/>`;
  };
  return markup`<svg class="${style}" viewBox="${area.x} ${area.y} ${area.width} ${area.height}">${macroblockClasses.map(path)}</svg>`;
}

function panel(name: string, note: string, image: string, overlay?: Markup): Markup {
  return markup`<div class="panel"><div><img alt="${name}" src="${image}">${overlay}</div><p>${name} <span>${note}</span></p></div>`;
}

function key(exhibit: Exhibit): Markup {
  const present = macroblockClasses.filter((name) =>
    exhibit.snapshots.some(({ holes }) => holes.some((hole) => hole.class === name)),
  );
  const entry = (name: MacroblockClass): Markup =>
    markup`<li><svg width="11" height="11"><path d="M0 0h11v11H0z" fill="${CLASSES[name].colour}"/></svg>${CLASSES[name].label}</li>`;
  return markup`<ul class="legend">${present.map(entry)}<li class="toggle"><label><input type="checkbox"> lay the classes over every config</label></li></ul>`;
}

/** One picture as it was damaged, as each config left it, and as it should be; and a caption for that. */
export function sideBySide(plan: Plan, exhibit: Exhibit): { body: Markup; caption: string } {
  const { snapshots, picture, view, seed } = exhibit;
  const { original, format, holes } = snapshots[plan.baseline];
  const area = worstArea(snapshots);
  const truth = pngUrl(original, format, area);
  const concealed = snapshots.map((snapshot, variant) => {
    const psnr = `${averagePsnr([measure(snapshot.planes, original)], 0, 'decibels').toFixed(2)} dB`;
    return panel(
      plan.variants[variant].name,
      psnr,
      pngUrl(snapshot.planes, format, area),
      classMap(snapshot.holes, area, 'classes'),
    );
  });
  const damaged = panel('Damaged', `${holes.length} macroblocks lost`, truth, classMap(holes, area, 'holes'));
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
    body: markup`${key(exhibit)}<div class="panels" style="--columns: ${columns}">${panels}</div>`,
    caption: caption.join(' '),
  };
}
