import type { AnyRegistry, Config } from '@framemend/registry';

/** What an experiment can draw on. The lab itself knows no strategy. */
export interface Workbench {
  /** The strategies there are, with those that the modules at `plugins` export. */
  readonly loadRegistry: (plugins: readonly string[]) => Promise<AnyRegistry>;
  /** Those modules, once loaded, with every file that they import. An edit of any outdates their trials. */
  readonly filesOf?: (plugins: readonly string[]) => readonly string[];
  /** Configs by name. */
  readonly presets: Readonly<Record<string, Config>>;
  /** In pictures, for configs that do not set it. */
  readonly lookahead: number;
  /** Names this build of the code. Figures that another build left are not reused. */
  readonly build: string;
  /** A module that calls `serveAblation`. Without one, everything runs on the calling thread. */
  readonly worker?: URL;
}
