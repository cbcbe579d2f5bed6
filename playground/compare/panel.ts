import { MB_SIZE } from '@framemend/bitstream-model';
import { psnrFromError } from '@framemend/metrics';
import { presets, type BuiltInConfig, type PictureDamage, type PresetName } from 'framemend';
import { ConfigEditor } from './config-editor.js';
import type { Repaired } from './messages.js';

/** How the damage map shows each class of lost macroblock. */
export const CLASSES: Readonly<Record<string, { readonly label: string; readonly colour: string }>> = {
  intra: { label: 'intra', colour: '#ff5d73' },
  copy: { label: 'copy', colour: '#ffffff' },
  staticBackground: { label: 'static background', colour: '#5ee08a' },
  dynamicForeground: { label: 'dynamic foreground', colour: '#ffe14d' },
  lostPicture: { label: 'lost picture', colour: '#c58bff' },
};

/** The menu's value for a config that is no preset. */
const OWN = '';

const decibels = (error: number): string => (error === 0 ? 'exact' : `${psnrFromError(error).toFixed(1)} dB`);

/** One strategy's menu, config, picture and figures. */
export class Panel {
  readonly editor: ConfigEditor;
  /** The mean squared error of each frame since the video last began. */
  errors: number[] = [];
  private readonly menu: HTMLSelectElement;
  private own: BuiltInConfig | undefined;
  private readonly canvas: HTMLCanvasElement;
  private shown: Repaired | undefined;

  constructor(
    private readonly figure: HTMLElement,
    strategy: PresetName,
    onChange: () => void,
  ) {
    this.canvas = figure.querySelector('canvas')!;
    this.menu = figure.querySelector('select')!;
    this.menu.append(...Object.keys(presets).map((name) => new Option(name, name, false, name === strategy)));
    this.editor = new ConfigEditor(figure.querySelector('details')!, (config) => {
      if (!this.own) this.menu.append(new Option('your config', OWN));
      [this.own, this.menu.value] = [config, OWN];
      onChange();
    });
    this.editor.show(this.preset);
    this.menu.onchange = () => {
      this.editor.show(this.preset);
      onChange();
    };
  }

  get config(): BuiltInConfig {
    return this.preset ?? this.own!;
  }

  private get preset(): BuiltInConfig | undefined {
    return this.menu.value === OWN ? undefined : presets[this.menu.value as PresetName];
  }

  get colour(): string {
    return getComputedStyle(this.figure).getPropertyValue('--colour');
  }

  show(repaired: Repaired): void {
    const error = repaired.meanSquaredError;
    this.shown?.image.close();
    this.shown = repaired;
    if (error !== undefined) this.errors.push(error);
    const mean = this.errors.reduce((sum, each) => sum + each, 0) / this.errors.length;
    this.figure.querySelector('output')!.value =
      error === undefined ? '' : `${decibels(error)} · mean ${decibels(mean)}`;
    this.figure.querySelector('p')!.textContent = this.config.description ?? 'Your config';
  }

  draw(withMap: boolean): void {
    if (!this.shown) return;
    const { image, pictures, origin } = this.shown;
    [this.canvas.width, this.canvas.height] = [image.displayWidth, image.displayHeight];
    const context = this.canvas.getContext('2d')!;
    context.drawImage(image, 0, 0);
    context.scale(image.displayWidth / image.codedWidth, 1);
    context.translate(-origin[0], -origin[1]);
    context.globalAlpha = 0.7;
    if (withMap) for (const picture of pictures) drawMap(context, picture);
  }
}

function drawMap(context: CanvasRenderingContext2D, { structure, mbWidth, lost }: PictureDamage): void {
  const height = structure === 'frame' ? MB_SIZE : 2 * MB_SIZE;
  for (const macroblock of lost) {
    const [mbX, mbY] = [macroblock.address % mbWidth, Math.floor(macroblock.address / mbWidth)];
    context.strokeStyle = CLASSES[macroblock.class].colour;
    context.strokeRect(mbX * MB_SIZE + 0.5, mbY * height + 0.5, MB_SIZE - 1, height - 1);
  }
}
