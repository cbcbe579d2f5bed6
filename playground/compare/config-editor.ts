import { readJson, readText } from '@framemend/registry/json';
import { builtIns, type BuiltInConfig } from 'framemend';
import { onFileChosen, say } from '../dom.js';
import { failure } from '../workers.js';

/** Anything larger is a video that was chosen by mistake. */
const MAX_CONFIG_BYTES = 1 << 20;

/** JSON with a step on each line, as configs are written by hand. */
function textOf(config: BuiltInConfig): string {
  const inline = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n */g, ' ');
  const entries = Object.entries(config).map(([key, value]) => {
    const text = Array.isArray(value) ? `[\n${value.map((step) => `    ${inline(step)}`).join(',\n')}\n  ]` : undefined;
    return `  "${key}": ${text ?? inline(value)}`;
  });
  return `{\n${entries.join(',\n')}\n}\n`;
}

/** The config in `bytes`. Throws the `ConfigError` of its first mistake. */
function checked(bytes: Uint8Array): BuiltInConfig {
  const json = readJson(bytes);
  if (json._tag === 'Left') throw json.left;
  const pipelines = builtIns.parse(json.right);
  if (pipelines._tag === 'Left') throw pipelines.left;
  return json.right as BuiltInConfig;
}

/** A config as text, typed, pasted or from a file. Only one without mistakes reaches `onConfig`. */
export class ConfigEditor {
  private readonly area: HTMLTextAreaElement;
  private readonly line: HTMLElement;
  /** The text of the user's own config, which a look at a preset must not cost them. */
  private ownText = '';

  constructor(
    private readonly details: HTMLDetailsElement,
    private readonly onConfig: (config: BuiltInConfig) => void,
  ) {
    this.area = details.querySelector('textarea')!;
    this.line = details.querySelector('[role=alert]')!;
    const [apply, choose] = details.querySelectorAll('button');
    apply.onclick = () => this.apply(new TextEncoder().encode(this.area.value));
    onFileChosen(choose, details.querySelector('input')!, (file) => this.open(file));
  }

  /** Shows a preset's text, or without one the user's own config again. */
  show(preset?: BuiltInConfig): void {
    this.area.value = preset ? textOf(preset) : this.ownText;
    say(this.line, '');
  }

  async open(file: File): Promise<void> {
    this.details.open = true;
    if (file.size > MAX_CONFIG_BYTES) return say(this.line, `${file.name} is too large to be a config`, true);
    const buffer = await file.arrayBuffer().catch(() => undefined);
    if (!buffer) return say(this.line, `${file.name} could not be read`, true);
    const bytes = new Uint8Array(buffer);
    this.area.value = readText(bytes);
    this.apply(bytes);
  }

  private apply(bytes: Uint8Array): void {
    try {
      const config = checked(bytes);
      this.ownText = this.area.value;
      say(this.line, '');
      this.onConfig(config);
    } catch (error) {
      say(this.line, failure(error).error, true);
    }
  }
}
