import { drawChart } from './chart.js';
import type { Step } from './messages.js';
import { CLASSES, Panel } from './panel.js';
import { Player } from './player.js';

const element = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind => document.getElementById(id) as Kind;

const [first, second] = document.querySelectorAll('figure');
const panels = [new Panel(first, 'bma'), new Panel(second, 'auto')];
const player = new Player(show, (message) => report(message, true));
let video: File | undefined;

function report(text: string, failed = false): void {
  element('status').textContent = text;
  element('status').classList.toggle('error', failed);
}

function redraw(): void {
  for (const panel of panels) panel.draw(element('map').checked);
  drawChart(element<HTMLCanvasElement>('chart'), panels);
}

function show({ index, loss, sides }: Step): void {
  for (const [side, panel] of panels.entries()) {
    if (index === 0) panel.errors = [];
    panel.show(sides[side]);
  }
  const lost = sides[0].pictures.reduce((sum, picture) => sum + picture.lost.length, 0);
  report(`Frame ${index} · ${loss} · ${lost} macroblocks lost in this frame`);
  redraw();
}

function showPercent(): void {
  element('percent-text').textContent = `${element('percent').value} %`;
}

function restart(): void {
  if (!video) return;
  const [percent, burst, seed] = ['percent', 'burst', 'seed'].map((id) => Number(element(id).value));
  report('Starting…');
  player.start({ file: video, loss: { percent, burst, seed }, strategies: panels.map(({ strategy }) => strategy) });
}

function open(file: File | undefined): void {
  if (!file) return;
  video = file;
  element('name').textContent = file.name;
  restart();
}

async function openSample(): Promise<void> {
  open(new File([await (await fetch('sample.264')).blob()], 'sample.264'));
}

function setPlaying(playing: boolean): void {
  player.setPlaying(playing);
  element('play').textContent = playing ? 'Pause' : 'Play';
}

for (const { label, colour } of Object.values(CLASSES)) {
  const item = element('legend').appendChild(document.createElement('li'));
  item.textContent = label;
  item.style.setProperty('--colour', colour);
}
for (const control of [...['percent', 'burst', 'seed'].map(element), ...panels.map(({ menu }) => menu)]) {
  control.onchange = restart;
}
element('percent').oninput = showPercent;
element('map').onchange = redraw;
element('choose').onclick = () => element('file').click();
element('file').onchange = () => {
  open(element('file').files?.[0]);
  // Otherwise choosing the same file again would be no change.
  element('file').value = '';
};
element('sample').onclick = openSample;
element('play').onclick = () => setPlaying(!player.playing);
element('step').onclick = () => {
  setPlaying(false);
  player.step();
};
addEventListener('resize', redraw);
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
});

showPercent();
await openSample();
