/**
 * @file From where the simulated paths are seen, in parallel projection.
 * @import { Vector } from "../shared/geometry.mjs"
 * @import { Film } from "./player.mjs"
 * @typedef {{yaw: number, roll: number}} View `roll` is about the line from the transmitter to the
 *   receiver.
 */

import { TURN, across, dot, turned, withLength } from "../shared/geometry.mjs";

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
