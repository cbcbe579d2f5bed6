import { MB_SIZE, NEIGHBOUR_COUNT, neighbourOf, validSides } from '@framemend/bitstream-model';
import type { Hole, Neighbour, Scene } from '@framemend/bitstream-model';
import { BlockMatch } from '@framemend/kernels';
import type { SubblockSettings } from './parameters.js';

/** A part of a macroblock. */
export interface Part {
  /** In samples, from the macroblock's corner. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Its 8x8 blocks, as bits in raster order. */
  readonly blocks: number;
  /** Those of its sides that are sides of the macroblock, as a mask of `Side`. */
  readonly outerSides: number;
}

/** A macroblock on its way to being recovered, part by part. */
export class Recovery {
  readonly scene: Scene;
  /** By their numbers. */
  readonly neighbours: (Neighbour | undefined)[] = [];
  /** The macroblock's valid sides, as a mask of `Side`. */
  readonly sides: number;
  /** The 8x8 blocks that are filled, as bits in raster order. */
  recovered = 0;

  constructor(
    readonly hole: Hole,
    readonly settings: SubblockSettings,
  ) {
    this.scene = hole.scene;
    this.sides = validSides(hole);
    for (let n = 0; n < NEIGHBOUR_COUNT; n++) this.neighbours.push(neighbourOf(hole, n, settings.vectorBlock));
  }

  /** A match for `part`, scored on its valid outer sides and on `innerSides`. */
  match(part: Part, innerSides = 0): BlockMatch {
    const { mbX, mbY } = this.hole;
    const block = { x: mbX * MB_SIZE + part.x, y: mbY * MB_SIZE + part.y, width: part.width, height: part.height };
    return new BlockMatch(this.scene, block, (part.outerSides & this.sides) | innerSides, this.settings.match);
  }

  /** Fills `part` with the best that `match` found. False if it tried nothing. */
  commit(part: Part, match: BlockMatch): boolean {
    if (!match.commit()) return false;
    this.recovered |= part.blocks;
    return true;
  }
}
