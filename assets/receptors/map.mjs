/**
 * @file The layer over a map that takes the pointer. Its Mollweide projection is that of
 * mcrx_core/geometry/projection.py, with y pointing down.
 * @import { Direction } from "../shared/geometry.mjs"
 */

import { byId } from "../shared/dom.mjs";
import { DEGREE, TURN, clamp, directionOf, unitVector, wrapped } from "../shared/geometry.mjs";

const { PI, sin, cos, acos, asin } = Math;

/** @param {number} phi An azimuth, to bring between −π and π. */
const centred = (phi) => wrapped(phi + PI) - PI;

/** @type {(direction: Direction) => number[]} Its x and y on the map. */
export function project({ theta, phi }) {
  let [low, high] = [-PI / 2, PI / 2];
  while (high - low > 1e-6) {
    const t = (low + high) / 2;
    if (2 * t + sin(2 * t) < PI * cos(theta)) low = t;
    else high = t;
  }
  return [(2 / PI) * centred(phi) * cos(low), -sin(low)];
}

/**
 * The direction at a point. Past the left or right edge the map carries on round the sphere.
 * @param {number[]} point
 */
export function unproject([x, y]) {
  const t = asin(clamp(-y, -1, 1));
  const theta = acos(clamp((2 * t + sin(2 * t)) / PI, -1, 1));
  const phi = clamp(((PI / 2) * x) / Math.max(cos(t), 1e-9), -TURN, TURN);
  return { theta, phi: wrapped(phi), inside: (x * x) / 4 + y * y <= 1 };
}

/** @type {(centre: Direction, angle: number) => string} A cap's rim, as an SVG path. */
export function rimPath(centre, angle) {
  const bearings = Array.from({ length: 181 }, (_, i) => 2 * i * DEGREE);
  const points = bearings.map((bearing) => directionOf(unitVector(centre, angle, bearing)));
  /** @param {number} i Whether the rim has just left the map at the other edge. */
  const broken = (i) => !i || Math.abs(centred(points[i].phi) - centred(points[i - 1].phi)) > PI;
  return points.map((point, i) => (broken(i) ? "M" : "L") + project(point)).join("");
}

/**
 * Fill an element with an SVG in the map's coordinates, fitted as Plotly fits the map.
 * @param {string} id
 */
export function mapLayer(id) {
  const box = byId(id);
  const [width, height] = String(box.dataset.frame).split(" ").map(Number);
  box.innerHTML = `<svg viewBox="${[-width, -height, 2 * width, 2 * height].join(" ")}">
    <path class="body"/><path class="rim"/><path class="halo"/><path class="handle"/></svg>`;
  const svg = /** @type {SVGSVGElement} */ (box.firstElementChild);
  const toScreen = () => /** @type {DOMMatrix} */ (svg.getScreenCTM());
  return {
    box,
    /** @param {{body?: string, rim?: string, handle?: number[] | null}} parts Paths and a point. */
    draw({ body = "", rim = "", handle }) {
      const dot = handle ? `M${handle}h0` : "";
      [body, rim, dot, dot].forEach((path, i) => svg.children[i].setAttribute("d", path));
    },
    pixelsPerUnit: () => toScreen().a,
    /** @param {MouseEvent} event */
    point({ clientX, clientY }) {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toScreen().inverse());
      return [x, y];
    },
  };
}

/**
 * A direction after a step of an arrow key, which is `degrees` long, or five times that with Shift.
 * @type {(from: Direction, degrees: number, right: number, down: number, key: KeyboardEvent) =>
 *   Direction}
 */
export function stepped({ theta, phi }, degrees, right, down, { shiftKey }) {
  const step = (shiftKey ? 5 : 1) * degrees * DEGREE;
  return { theta: clamp(theta + step * down, 0, PI), phi: wrapped(phi + step * right) };
}

/**
 * An angle in radians as short text. Rounding never takes π past the south pole.
 * @param {number} angle
 */
export function angleText(angle, decimals = 3) {
  const rounded = Number(angle.toFixed(decimals));
  return String(angle <= PI && rounded > PI ? 3.14159 : rounded);
}

/** @param {Direction} direction */
export const angleTexts = ({ theta, phi }) => ({ theta: angleText(theta), phi: angleText(phi) });

/** @type {(value: number, count: number) => string} With at most `count` significant digits. */
export const digits = (value, count) => String(Number(value.toPrecision(count)));
