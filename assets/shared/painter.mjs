/**
 * @file Paints spheres with their patches, and whole scenes, on a plain canvas.
 * @import { Figure, View } from "./framing.mjs"
 * @import { Vector } from "./geometry.mjs"
 * @typedef {CanvasRenderingContext2D} Pen
 * @typedef {{shape: number[], colour: string}} Cap Its shape is a unit vector and a half-angle.
 */

import { pointsOf } from "./framing.mjs";
import { TURN, across, clamp, dot, mix, turned, unitVector, withLength } from "./geometry.mjs";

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
 * A lit sphere of radius `r` about the pen's origin.
 * @type {(pen: Pen, r: number, colour: string, caps: Cap[], basis: Vector[]) => void}
 */
export function paintSphere(pen, r, colour, caps, basis) {
  pen.save();
  pen.beginPath();
  circle(pen, [0, 0], r);
  pen.clip();
  pen.fillStyle = colour;
  pen.fill();
  for (const cap of caps) {
    pen.fillStyle = cap.colour;
    paintCap(pen, cap.shape, basis, r);
  }
  const light = pen.createRadialGradient(-0.35 * r, -0.4 * r, 0, -0.15 * r, -0.15 * r, 1.25 * r);
  light.addColorStop(0, "rgb(255 255 255 / 0.35)");
  light.addColorStop(0.5, "rgb(128 140 165 / 0)");
  light.addColorStop(1, "rgb(20 30 60 / 0.42)");
  pen.fillStyle = light;
  pen.fillRect(-r, -r, 2 * r, 2 * r);
  pen.restore();
}

/** @type {(trace: any, value: number) => string} On a scale of evenly spaced "rgb(…)" colours. */
function colourAt({ colorscale, cmin, cmax }, value) {
  const place = clamp((value - cmin) / (cmax - cmin), 0, 1) * (colorscale.length - 1);
  const [low, high] = [Math.floor(place), Math.ceil(place)].map((stop) =>
    colorscale[stop][1].match(/\d+/g).map(Number),
  );
  return `rgb(${mix(low, 1 - (place % 1), high, place % 1).map(Math.round)})`;
}

/** @type {(trace: any) => Cap[]} */
function capsOf(trace) {
  const { theta, phi, alpha, values } = trace.meta.caps;
  return [...alpha.keys()].map((i) => ({
    shape: [...unitVector({ theta: theta[i], phi: phi[i] }), alpha[i]],
    colour: values ? colourAt(trace, values[i]) : trace.color,
  }));
}

/**
 * Paint a scene from back to front, with `ratio` of the canvas's pixels to each of the view's.
 * @type {(canvas: HTMLCanvasElement, figure: Figure, view: View, ratio: number) =>
 *   HTMLCanvasElement}
 */
export function paintScene(canvas, { data }, { width, height, project, scale, basis }, ratio) {
  Object.assign(canvas, { width: ratio * width, height: ratio * height });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  const meshes = data.filter((trace) => trace.meta?.caps);
  const balls = meshes.filter((trace) => trace.meta.caps.alpha[0] > 3.14);
  const patches = meshes.filter((trace) => !balls.includes(trace)).flatMap(capsOf);
  const parts = balls.map(({ meta: { caps }, color, opacity = 1 }, index) => ({
    at: project(caps.centre),
    paint() {
      pen.globalAlpha = opacity;
      paintSphere(pen, scale * caps.radius, color, index ? [] : patches, basis);
    },
  }));
  for (const trace of data.filter(({ marker }) => marker)) {
    const { marker, line } = trace;
    pointsOf(trace).map(project).forEach((at, i, points) => {
      function paint() {
        Object.assign(pen, { globalAlpha: 1, fillStyle: marker.color, strokeStyle: line?.color });
        if (line && i) {
          pen.stroke(new Path2D(`M0 0L${points[i - 1][0] - at[0]} ${points[i - 1][1] - at[1]}`));
        }
        pen.beginPath();
        // Plotly's scenes take a single size as a radius, and those in a list as diameters.
        circle(pen, [0, 0], Array.isArray(marker.size) ? marker.size[i] / 2 : marker.size);
        pen.fill();
      }
      parts.push({ at, paint });
    });
  }
  for (const { at, paint } of parts.sort((a, b) => a.at[2] - b.at[2])) {
    pen.setTransform(ratio, 0, 0, ratio, ratio * at[0], ratio * at[1]);
    paint();
  }
  return canvas;
}
