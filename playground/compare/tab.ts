import { element, onFileChosen, openSample, say, type Tab } from '../dom.js';
import { drawChart } from './chart.js';
import type { Step } from './messages.js';
import { CLASSES, Panel } from './panel.js';
import { Player } from './player.js';

const CONFIG_NAME = /\.jsonc?$/i;
/** The entries of the menu of views. */
const VIEWS = {
  left: { view: 'left', sparesLeft: false },
  right: { view: 'right', sparesLeft: false },
  'right-only': { view: 'right', sparesLeft: true },
} as const;

const status = element('status');
const [first, second] = [0, 1].map(() => {
  const figure = element<HTMLTemplateElement>('side').content.firstElementChild!.cloneNode(true) as HTMLElement;
  return element('sides').appendChild(figure);
});
const panels = [new Panel(first, 'bma', restart), new Panel(second, 'auto', restart)];
const player = new Player(show, (message) => say(status, message, true));
let video: File | undefined;
let wantsToPlay = true;

function redraw(): void {
  for (const panel of panels) panel.draw(element('map').checked);
  drawChart(element<HTMLCanvasElement>('chart'), panels);
}

function show({ index, loss, stereo, notices, sides }: Step): void {
  for (const [side, panel] of panels.entries()) {
    if (index === 0) panel.errors = [];
    panel.show(sides[side]);
  }
  if (stereo) [element('view').disabled, element('right-only').disabled] = [false, stereo !== 'mvc'];
  const lost = sides[0].pictures.reduce((sum, picture) => sum + picture.lost.length, 0);
  say(status, `Frame ${index} · ${loss} · ${lost} macroblocks lost in this frame`);
  element('compare-notices').textContent = notices.join('\n');
  redraw();
}

function showPercent(): void {
  element('percent-text').textContent = `${element('percent').value} %`;
}

function restart(): void {
  if (!video) return;
  const [percent, burst, seed] = ['percent', 'burst', 'seed'].map((id) => Number(element(id).value));
  const views = VIEWS[element('view').value as keyof typeof VIEWS];
  say(status, 'Starting…');
  element('compare-notices').textContent = '';
  player.start({ file: video, loss: { percent, burst, seed }, ...views, configs: panels.map(({ config }) => config) });
}

/** The menu of views opens once a frame has shown that there are two. */
function openVideo(file: File, view: keyof typeof VIEWS = 'left'): void {
  video = file;
  element('name').textContent = file.name;
  [element('view').value, element('view').disabled] = [view, true];
  restart();
}

function setPlaying(playing: boolean): void {
  wantsToPlay = playing;
  player.setPlaying(playing);
  element('play').textContent = playing ? 'Pause' : 'Play';
}

for (const [index, figure] of [first, second].entries()) {
  const side = index === 0 ? 'first' : 'second';
  figure.querySelector('select')!.ariaLabel = `The ${side} strategy`;
  figure.querySelector('canvas')!.ariaLabel = `The video, repaired by the ${side} strategy`;
  figure.querySelector('textarea')!.ariaLabel = `The config of the ${side} strategy`;
}
for (const { label, colour } of Object.values(CLASSES)) {
  const item = element('legend').appendChild(document.createElement('li'));
  item.textContent = label;
  item.style.setProperty('--colour', colour);
}
for (const id of ['percent', 'burst', 'seed', 'view']) element(id).onchange = restart;
element('percent').oninput = showPercent;
element('map').onchange = redraw;
onFileChosen(element('choose'), element('file'), openVideo);
element('sample').onclick = () => openSample('sample.264', openVideo, status);
// The stereo methods mend the right view with the help of the left.
element('stereo-sample').onclick = () => openSample('stereo.264', (file) => openVideo(file, 'right-only'), status);
element('play').onclick = () => setPlaying(!wantsToPlay);
element('step').onclick = () => {
  setPlaying(false);
  player.step();
};
addEventListener('resize', redraw);

showPercent();
await openSample('sample.264', openVideo, status);

export const compareTab: Tab = {
  open: (file) => (CONFIG_NAME.test(file.name) ? panels[1].editor.open(file) : openVideo(file)),
  setVisible(visible) {
    player.setPlaying(visible && wantsToPlay);
    if (visible) redraw();
  },
};
