/**
 * @file Fits a scene of layouts/plotting/sphere.py and its labels into a box, in parallel
 * projection. Points on the screen are in pixels from the top left, with a depth towards the eye.
 * @import { Direction, Vector } from "./geometry.mjs"
 * @typedef {{data: any[], layout: any}} Figure
 *
 * @typedef {object} View
 * @property {number} width Without the margin that a colour bar takes.
 * @property {number} height
 * @property {Vector[]} basis Right, up and towards the eye.
 * @property {Vector} centre What is in the middle of the box, in µm.
 * @property {number} scale Pixels to a µm.
 * @property {(point: Vector) => Vector} project
 * @property {Record<string, number>} rows The heights of the labels "above" and "below".
 *
 * @typedef {object} Label
 * @property {string} text
 * @property {number} x Its middle.
 * @property {number} y
 * @property {number} size That of its type.
 * @property {number[] | null} line From x and y to x and y, if what it names is in sight.
 */

import { create } from "./dom.mjs";
import { clamp, cross, dot, mix, norm, times, unitVector, withLength } from "./geometry.mjs";

const EDGE = 6; // pixels
const ROW = 1.6; // the height of a row of labels, in units of their type's size
const ruler = /** @type {CanvasRenderingContext2D} */ (create("canvas").getContext("2d"));

/** @type {(trace: any) => Vector[]} */
export const pointsOf = ({ x, y, z }) => [...x.keys()].map((i) => [x[i], y[i], z[i]]);

/** @type {(figure: Figure, eye: Direction, width: number, height: number) => View} */
export function frame({ data, layout }, eye, fullWidth, height) {
  const width = fullWidth - layout.margin.r;
  const [near, up] = [unitVector(eye), unitVector(eye, -Math.PI / 2)];
  const basis = [cross(up, near), up, near];
  /** @type {number[][]} */
  const balls = layout.meta.framed;
  const [across, tall] = basis.map((axis) => {
    const low = Math.min(...balls.map((ball) => dot(axis, ball) - ball[3]));
    const high = Math.max(...balls.map((ball) => dot(axis, ball) + ball[3]));
    return { middle: (low + high) / 2, length: high - low };
  });
  // The width is that of the side view, so that turning to and fro does not zoom.
  const apart = (/** @type {number[]} */ a, /** @type {number[]} */ b) =>
    norm(mix(a.slice(0, 3), 1, b, -1)) + a[3] + b[3];
  const longest = Math.max(...balls.flatMap((a) => balls.map((b) => apart(a, b))));
  const row = data.some((trace) => trace.meta?.label) ? ROW * layout.font.size : 0;
  const room = [width - 2 * EDGE, height - 2 * Math.max(row + 2, EDGE)].map((n) => Math.max(n, 1));
  const scale = Math.min(room[0] / longest, room[1] / tall.length);
  const centre = mix(basis[0], across.middle, up, tall.middle);
  /** @param {Vector} point */
  function project(point) {
    const [x, y, z] = basis.map((axis) => scale * dot(axis, mix(point, 1, centre, -1)));
    return [width / 2 + x, height / 2 - y, z];
  }
  const offset = (scale * tall.length + row) / 2;
  const rows = { above: height / 2 - offset, below: height / 2 + offset };
  return { width, height, basis, centre, scale, project, rows };
}

/** @type {(trace: any, view: View) => Vector[]} The points at which its label could point. */
function targets(trace, { basis: [, up, near] }) {
  const { caps } = trace.meta;
  if (!caps) return pointsOf(trace);
  if (caps.alpha[0] > 3.14) return [mix(caps.centre, 1, up, -caps.radius)];
  return [...caps.alpha.keys()].map((i) => {
    const axis = unitVector({ theta: caps.theta[i], phi: caps.phi[i] });
    // A large patch can be in sight though its middle is not.
    const shift = dot(axis, near) < 0 ? Math.sin(Math.min(caps.alpha[i], 1.5)) : 0;
    return withLength(mix(axis, 1, near, shift), caps.radius);
  });
}

/** @type {(trace: any, view: View, r_R: number) => {text: string, x: number, to?: Vector}} */
function aimLabel(trace, view, r_R) {
  const { label, caps } = trace.meta;
  const [near, y] = [view.basis[2], view.rows[label.row]];
  const hidden = (/** @type {Vector} */ p) =>
    dot(p, near) < -1e-6 * r_R && norm(mix(p, 1, times(near, dot(p, near)), -1)) < 1.01 * r_R;
  const inBox = (/** @type {Vector} */ p) =>
    p[0] > 0 && p[0] < view.width && p[1] > view.rows.above + 12 && p[1] < view.rows.below;
  const points = targets(trace, view);
  const seen = points.filter((p) => !hidden(p)).map(view.project).filter(inBox);
  const mean = points.reduce((sum, p) => mix(sum, 1, p, 1 / points.length), [0, 0, 0]);
  const x = points.length ? view.project(caps?.centre ?? mean)[0] : 0;
  // Patches near the rim are too thin to point at, so depth counts too.
  const cost = (/** @type {Vector} */ p) => Math.hypot(p[0] - x, p[1] - y) - (caps ? p[2] : 0);
  const to = seen.length ? seen.reduce((a, b) => (cost(a) < cost(b) ? a : b)) : undefined;
  const behind = points.length > 0 && points.every(hidden);
  return { text: label.text + (behind ? " (behind)" : ""), x: to?.[0] ?? x, to };
}

/**
 * The labels, in a row above the picture and one below, where they cover neither it nor each other.
 * @type {(figure: Figure, view: View) => Label[]}
 */
export function placeLabels({ data, layout: { font } }, view) {
  ruler.font = `${font.size}px ${font.family}`;
  return Object.entries(view.rows).flatMap(([row, y]) => {
    const labels = data
      .filter((trace) => trace.meta?.label?.row === row)
      .map((trace) => aimLabel(trace, view, data[0].meta.caps.radius))
      .sort((a, b) => a.x - b.x);
    const widths = labels.map(({ text }) => ruler.measureText(text).width + font.size);
    let rest = widths.reduce((sum, width) => sum + width, 0);
    const shrink = Math.min(1, view.width / rest);
    let taken = 0;
    return labels.map(({ text, x: wanted, to }, i) => {
      const half = (shrink * widths[i]) / 2;
      // Two that would meet give way by halves.
      const next = labels[i + 1] ? labels[i + 1].x - (shrink * widths[i + 1]) / 2 : Infinity;
      const yielded = wanted - Math.max(0, wanted + half - next) / 2;
      const x = clamp(yielded, taken + half, view.width - shrink * rest + half);
      [taken, rest] = [x + half, rest - widths[i]];
      const edge = y + (row === "above" ? 0.65 : -0.65) * font.size;
      const from = [clamp(wanted, x - half / 2, x + half / 2), edge];
      return { text, x, y, size: shrink * font.size, line: to ? [...from, to[0], to[1]] : null };
    });
  });
}
