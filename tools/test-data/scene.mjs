// The sample scene: a valley filmed by a stereo camera that moves sideways. A layer's nearness sets both how fast it
// slides by and its disparity, so motion and depth agree as they would in real footage.
import { createCanvas, draw, drawRows, drawTurned, toYuv } from './canvas.mjs';
import { forest, meadow, mountains, sky } from './landscape.mjs';
import { balloon, fence, house, millSails, millTower, tree, van } from './props.mjs';

export const WIDTH = 512;
export const HEIGHT = 288;

/** In samples at nearness 1. */
const CAMERA_SPEED = 3.6;
const BASELINE = 18;
/** No two cameras expose alike. */
const EXPOSURES = [1, 0.985];
const MEADOW_TOP = 184;
const groundNearness = (y) => (y - MEADOW_TOP + 30) / 134;

/** Returns `film(frame, view)`, which gives one picture as yuv420p. View 0 is the left. */
export function createScene() {
  const backdrop = [
    [sky(), 0.02, -8],
    [mountains(), 0.07, 56],
    [forest(), 0.18, 128],
  ];
  const [ground, tower, sails, vehicle, rails] = [meadow(), millTower(), millSails(), van(), fence()];
  const balloons = [
    { sprite: balloon(13, [[40, 96, 190], [90, 190, 220]]), x: 290, y: 46, nearness: 0.12, dx: -0.3, dy: -0.25 },
    { sprite: balloon(38, [[222, 48, 44], [250, 150, 30], [252, 214, 56]]), x: 96, y: 44, nearness: 0.4, dx: 3.3, dy: -0.7 },
  ];
  const standing = [
    [house([226, 190, 104]), 520, 204],
    [tree(62), 150, 206],
    [house([186, 58, 44]), 84, 216],
    [tree(84), 20, 221],
  ];
  const nearTree = tree(190);

  return function film(frame, view) {
    const canvas = createCanvas(WIDTH, HEIGHT);
    const travel = CAMERA_SPEED * (frame + 3 * Math.sin(frame / 9)) + BASELINE * view + 10;
    const sway = 1.5 * Math.sin(frame / 5) + Math.sin(frame / 2.3) / 2;
    const onGround = (x, foot) => x - travel * groundNearness(foot);
    const stand = (sprite, x, foot) => draw(canvas, sprite, onGround(x, foot), foot - sprite.height + sway);

    for (const [sprite, nearness, top] of backdrop) draw(canvas, sprite, -4 - travel * nearness, top + sway);
    drawRows(canvas, ground, (y) => onGround(-4, y - sway), MEADOW_TOP + sway);
    for (const { sprite, x, y, nearness, dx, dy } of balloons) {
      const swing = 0.04 * Math.sin(frame / 7 + x);
      drawTurned(canvas, sprite, x + dx * frame - travel * nearness, y + dy * frame + 44 + sway, swing);
    }
    for (const [sprite, x, foot] of standing) stand(sprite, x, foot);
    stand(tower, 400, 214);
    drawTurned(canvas, sails, onGround(424, 216), 134 + sway, 0.4 + frame * 0.045);
    stand(vehicle, 380 - frame * 3.2, 237);
    stand(nearTree, 560, 272);
    stand(rails, -20, 294);
    return toYuv(canvas, EXPOSURES[view]);
  };
}
