/**
 * @file Paints the receiver, once for each view since it may have thousands of patches.
 * @import { Vector } from "../shared/geometry.mjs"
 * @import { Film } from "./player.mjs"
 * @typedef {CanvasRenderingContext2D} Pen
 */

import { create } from "../shared/dom.mjs";
import { TURN, dot, mix, withLength } from "../shared/geometry.mjs";
import { across, turned } from "./view.mjs";

/** @type {(pen: Pen, centre: number[], radius: number) => void} */
export function circle(pen, [x, y], radius) {
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, TURN);
}

/**
 * The near side of a cap. Its rim's far part is pushed outside the disc, and clipped there.
 * @type {(pen: Pen, cap: number[], basis: Vector[], radius: number) => void}
 */
function paintCap(pen, cap, basis, radius) {
  const centre = basis.map((axis) => dot(axis, cap));
  const [cos, sin] = [Math.cos(cap[3]), Math.sin(cap[3])];
  if (cos > 0 && centre[2] < -sin) return;
  const [u, v] = across(withLength(centre, 1));
  const corners = sin * radius < 4 && cos > 0 ? 8 : 96;
  pen.beginPath();
  for (let k = 0; k < corners; k++) {
    const [x, y, z] = mix(centre, cos, turned(u, v, (TURN * k) / corners), sin);
    const out = z < 0 ? (1 + 9 * z * z) / Math.hypot(x, y) : 1;
    pen.lineTo(radius * out * x, -radius * out * y);
  }
  pen.closePath();
  // A cap over the farthest point is what lies outside its rim.
  if (-centre[2] > cos) circle(pen, [0, 0], 11 * radius);
  pen.fill("evenodd");
}

/**
 * @param {Film} film
 * @param {Vector[]} basis
 * @param {number} r The radius in pixels.
 * @param {(name: string) => string} colour Looks up a colour of the style sheet.
 */
export function paintReceiver(film, basis, r, colour) {
  const side = 2 * Math.ceil(r + 1);
  const canvas = create("canvas", null, { width: side, height: side });
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.translate(side / 2, side / 2);
  circle(pen, [0, 0], r);
  pen.clip();
  pen.fillStyle = colour(film.caps ? "sphere" : "patch");
  pen.fill();
  pen.fillStyle = colour("patch");
  for (const cap of film.caps ?? []) paintCap(pen, cap, basis, r);
  const light = pen.createRadialGradient(-0.35 * r, -0.4 * r, 0, -0.15 * r, -0.15 * r, 1.25 * r);
  light.addColorStop(0, "rgb(255 255 255 / 0.35)");
  light.addColorStop(0.5, "rgb(128 140 165 / 0)");
  light.addColorStop(1, "rgb(20 30 60 / 0.42)");
  pen.fillStyle = light;
  pen.fillRect(-side, -side, 2 * side, 2 * side);
  return canvas;
}
