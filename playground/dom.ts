/** The element of `index.html` with that id. */
export const element = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

/** What a tab does for the page. */
export interface Tab {
  /** Takes a file that was dropped on it. */
  open(file: File): void;
  setVisible(visible: boolean): void;
}

/** Makes `button` ask for a file, through the hidden `input`. */
export function onFileChosen(button: HTMLElement, input: HTMLInputElement, take: (file: File) => void): void {
  button.onclick = () => input.click();
  input.onchange = () => {
    const file = input.files?.[0];
    // Otherwise choosing the same file again would be no change.
    input.value = '';
    if (file) take(file);
  };
}

/** Writes a status line. */
export function say(line: HTMLElement, text: string, failed = false): void {
  line.textContent = text;
  line.classList.toggle('error', failed);
}

/** Gives `take` a file that is bundled with the page, or says in `line` that it could not be had. */
export async function openSample(name: string, take: (file: File) => void, line: HTMLElement): Promise<void> {
  const bytes = await fetch(name)
    .then((response) => (response.ok ? response.blob() : undefined))
    .catch(() => undefined);
  if (bytes) take(new File([bytes], name));
  else say(line, `${name} could not be loaded from the server`, true);
}

/** The context of a cleared canvas that has the screen's resolution, and is drawn on in CSS pixels. */
export function sharpContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  const context = canvas.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
