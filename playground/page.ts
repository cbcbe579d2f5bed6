import { element, type Tab } from './dom.js';
import { repairTab } from './repair/tab.js';

type TabName = 'repair' | 'compare';
const NAMES: readonly TabName[] = ['repair', 'compare'];

const started: Partial<Record<TabName, Tab>> = { repair: repairTab };
const current = (): TabName => (location.hash === '#compare' ? 'compare' : 'repair');

async function showCurrent(): Promise<void> {
  for (const name of NAMES) {
    const chosen = name === current();
    element(`${name}-panel`).hidden = !chosen;
    element(`${name}-tab`).setAttribute('aria-selected', String(chosen));
    element(`${name}-tab`).tabIndex = chosen ? 0 : -1;
  }
  // The comparison brings the whole library into the page, and starts to play at once.
  if (current() === 'compare') started.compare ??= (await import('./compare/tab.js')).compareTab;
  for (const name of NAMES) started[name]?.setVisible(name === current());
}

for (const [index, name] of NAMES.entries()) {
  element(`${name}-tab`).onclick = () => (location.hash = name);
  element(`${name}-tab`).onkeydown = ({ key }) => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const other = element(`${NAMES[1 - index]}-tab`);
    other.focus();
    other.click();
  };
}

/** Text that is dragged into a config is left to the browser. */
const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

addEventListener('dragover', (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.add('dragging');
});
addEventListener('dragleave', () => document.body.classList.remove('dragging'));
addEventListener('drop', (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove('dragging');
  const file = event.dataTransfer?.files[0];
  if (file) started[current()]?.open(file);
});
addEventListener('hashchange', showCurrent);

await showCurrent();
