/**
 * @file From where the simulated paths are seen, in parallel projection.
 * @import { Vector } from "../shared/geometry.mjs"
 * @import { Film } from "./player.mjs"
 * @typedef {{yaw: number, roll: number}} View `roll` is about the line from the transmitter to the
 *   receiver.
 */

import { TURN, cross, dot, mix, withLength } from "../shared/geometry.mjs";

/** @param {Vector} a A unit vector. Gives two more across it, the first as near north as can be. */
export function across(a) {
  const pole = Math.abs(a[2]) < 0.99 ? [0, 0, 1] : [1, 0, 0];
  const up = withLength(mix(pole, 1, a, -dot(pole, a)), 1);
  return [up, cross(a, up)];
}

/** @type {(a: Vector, b: Vector, angle: number) => Vector} `a`, turned towards `b`. */
export const turned = (a, b, angle) => mix(a, Math.cos(angle), b, Math.sin(angle));

/** @type {(film: Film, view: View) => Vector[]} Right, up and towards the eye. */
export function axes(film, { yaw, roll }) {
  const away = withLength(film.transmitter, -1);
  const [north, side] = across(away);
  const near = turned(side, north, roll);
  return [turned(away, near, yaw), turned(north, side, -roll), turned(near, away, -yaw)];
}

/**
 * A view with the transmitter on the left, from the side on which most captures are seen.
 * @type {(film: Film) => View}
 */
export function bestView(film) {
  const captures = film.positions[film.times.length - 1].filter((_, m) => film.patches[m] >= 0);
  const views = Array.from({ length: 24 }, (_, k) => ({ yaw: 0.55, roll: (TURN * k) / 24 }));
  const seen = views.map((view) => {
    const eye = axes(film, view)[2];
    return captures.reduce((sum, p) => sum + Math.tanh((3 * dot(eye, p)) / film.r_R), 0);
  });
  return views[seen.indexOf(Math.max(...seen))];
}
