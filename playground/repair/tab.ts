import { element, onFileChosen, openSample, say, type Tab } from '../dom.js';
import type { Container } from './messages.js';
import { offer, pause, watch, withdraw } from './outcome.js';
import { Run } from './run.js';
import { Still } from './still.js';
import { Timeline } from './timeline.js';
import { clock, describeMoment, describeProgress, describeResult } from './words.js';

const status = element('repair-status');
const timeline = new Timeline(element<HTMLCanvasElement>('timeline'), showMoment);
const [before, after] = ['before', 'after'].map((id) => new Still(element(id)));
let input: File | undefined;
let like: File | undefined;
let run: Run | undefined;

const container = (): Container => element('container').value as Container;

function showMoment(): void {
  const moment = timeline.current;
  if (!run || !moment || element('repair-panel').hidden) return;
  timeline.draw();
  element('moment').textContent = describeMoment(moment);
  element('previous-damage').disabled = !timeline.nextDamage(-1);
  element('next-damage').disabled = !timeline.nextDamage(1);
  const excuse = run.beforeError === undefined ? 'Decoding…' : `Not available: ${run.beforeError}`;
  before.show(moment.stretch > 0 ? moment.before : moment.after, excuse);
  after.show(moment.after);
}

function showNotices(notices: readonly string[]): void {
  const list = element('notices');
  for (const notice of notices.slice(list.children.length))
    list.appendChild(document.createElement('li')).textContent = notice;
}

/** The control for a second file appears only where the library asks for one, which it does by the command's flag. */
function showLike(): void {
  const messages = [...(run?.notices ?? []), run?.error ?? ''];
  element('like').hidden = !like && !messages.some((message) => message.includes('--like'));
  element('like-name').textContent = like?.name ?? '';
}

function showRun(): void {
  const isWorking = run !== undefined && !run.result && run.error === undefined;
  element('working').hidden = !isWorking;
  element('again').hidden = run !== undefined;
  element('damage').hidden = !run?.moments.length || run.error !== undefined;
  // A screen reader then waits for the outcome, and does not read out each step.
  status.setAttribute('aria-busy', String(isWorking));
  showLike();
  if (!run) return say(status, 'Cancelled.');
  const { levels, moments, readShare, result, error } = run;
  showNotices(run.notices);
  if (error !== undefined) return say(status, `Not repaired: ${error}`, true);
  say(status, result ? describeResult(result) : describeProgress(levels.length, readShare));
  if (levels.length > 0) element('progress').setAttribute('value', String(readShare));
  else element('progress').removeAttribute('value');
  element('length').textContent = result ? clock(run.time) : '';
  element('thinned').hidden = moments.length === levels.length;
  if (result && element('download').hidden)
    offer(result.file, `${input!.name.replace(/(?<=.)\.[^.]*$/, '')}-repaired.${container()}`);
  showMoment();
}

function setRun(next: Run | undefined): void {
  run?.stop();
  run = next;
  withdraw();
  timeline.setRun(run);
  element('notices').replaceChildren();
  showRun();
}

function restart(): void {
  if (input) setRun(new Run({ file: input, container: container(), reading: { like } }, showRun));
}

function open(file: File): void {
  [input, like] = [file, undefined];
  element('repair-name').textContent = file.name;
  element('repair-panel').classList.add('has-file');
  restart();
}

onFileChosen(element('repair-choose'), element('repair-file'), open);
onFileChosen(element('like-choose'), element('like-file'), (file) => {
  like = file;
  restart();
});
element('repair-sample').onclick = () => openSample('glitches.264', open, status);
element('container').onchange = restart;
element('again').onclick = restart;
element('cancel').onclick = () => setRun(undefined);
element('previous-damage').onclick = () => timeline.pick(timeline.nextDamage(-1));
element('next-damage').onclick = () => timeline.pick(timeline.nextDamage(1));
element('watch').onclick = () => watch(timeline.current?.time ?? 0);
addEventListener('resize', showMoment);

export const repairTab: Tab = { open, setVisible: (visible) => (visible ? showMoment() : pause()) };
