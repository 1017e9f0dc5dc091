/**
 * @file Draws one instant of the simulated paths on a canvas.
 * @import { Vector } from "../shared/geometry.mjs"
 * @import { Film } from "./player.mjs"
 * @import { View } from "./view.mjs"
 */

import { config } from "../shared/config.mjs";
import { create, typeScale } from "../shared/dom.mjs";
import { clamp, dot, mix, norm, times, withLength } from "../shared/geometry.mjs";
import { circle, paintSphere } from "../shared/painter.mjs";
import { axes } from "./view.mjs";

// In frames: how long a trail is, and how long the ring of an event lasts.
const [TRAIL, RIPPLE, FLASH] = [4, 7, 16];

/**
 * The receiver, painted once for each view since it may have thousands of patches.
 * @type {(film: Film, basis: Vector[], r: number, colourOf: (name: string) => string) =>
 *   HTMLCanvasElement}
 */
function paintReceiver(film, basis, r, colourOf) {
  const side = 2 * Math.ceil(r + 1);
  const canvas = create("canvas", null, { width: side, height: side });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const colour = colourOf("patch");
  const caps = (film.caps ?? []).map((shape) => ({ shape, colour }));
  pen.translate(side / 2, side / 2);
  paintSphere(pen, r, film.caps ? colourOf("sphere") : colour, caps, basis);
  return canvas;
}

/**
 * A function that draws the film at a frame, which need not be whole, on a sized canvas.
 * @type {(canvas: HTMLCanvasElement, film: Film, view: View) => (frame: number) => void}
 */
export function prepareScene(canvas, film, view) {
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const { width, height } = canvas;
  const style = getComputedStyle(canvas);
  /** @param {string} name */
  const colourOf = (name) => style.getPropertyValue(`--${name}`);
  const [molecule, caught, muted, card] = ["molecule", "caught", "muted", "card"].map(colourOf);
  const px = devicePixelRatio * typeScale();
  const basis = axes(film, view);
  const { r_R, r_T, positions } = film;
  const states = film.states.map((row) => row.map((state) => config.pathStates[state]));
  const distance = norm(film.transmitter);
  const span = distance + r_R + Math.max(r_T, 0.3 * r_R);
  const scale = Math.min(width / (1.35 * span), height / (3.2 * Math.max(r_R, r_T)));
  const middle = times(film.transmitter, (distance + r_T - r_R) / 2 / distance + 0.05);
  const x0 = width / 2 - scale * dot(basis[0], middle);
  const y0 = height / 2 + scale * dot(basis[1], middle);
  /** @type {(p: Vector) => [number, number]} */
  const project = (p) => [x0 + scale * dot(basis[0], p), y0 - scale * dot(basis[1], p)];
  const ball = paintReceiver(film, basis, scale * r_R, colourOf);
  // The frame at which each molecule reaches its last state.
  const ends = states[states.length - 1].map((end, m) => states.findIndex((row) => row[m] === end));

  /** @param {Vector} p Whether the receiver is in front of it. What it hides is drawn faintly. */
  const hidden = (p) => dot(basis[2], p) < 0 && dot(p, p) - dot(basis[2], p) ** 2 < r_R ** 2;

  /** @type {(track: Vector[][], frame: number, m: number) => Vector} */
  function between(track, frame, m) {
    const k = Math.floor(frame);
    const p = mix(track[k][m], 1 - (frame - k), (track[k + 1] ?? track[k])[m], frame - k);
    // A straight line between two frames may cut through the receiver, as no molecule did.
    return norm(p) < r_R ? withLength(p, r_R) : p;
  }

  /** @type {(p: Vector, colour: string, alpha: number, thickness?: number) => void} */
  function begin(p, colour, alpha, thickness = 1.4) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: thickness * px });
    pen.globalAlpha = alpha * (hidden(p) ? 0.3 : 1);
    pen.beginPath();
  }

  /**
   * A disc, or a ring if it is given a thickness.
   * @type {(p: Vector, radius: number, colour: string, alpha: number, thickness?: number) => void}
   */
  function spot(p, radius, colour, alpha, thickness) {
    begin(p, colour, alpha, thickness);
    circle(pen, project(p), radius * px);
    if (thickness) pen.stroke();
    else pen.fill();
  }

  /**
   * A ring that spreads and fades as `age` goes from 0 to 1.
   * @type {(p: Vector, age: number, reach: number, colour: string, thickness: number) => void}
   */
  function ripple(p, age, reach, colour, thickness) {
    if (age >= 0 && age < 1) spot(p, 3 + reach * Math.sqrt(age), colour, 1 - age, thickness);
  }

  /** @type {(text: string, p: Vector, below: number) => void} A negative `below` is above. */
  function label(text, p, below) {
    const [x, y] = project(p);
    Object.assign(pen, { fillStyle: muted, globalAlpha: 1, textAlign: "center" });
    pen.font = `${12.5 * px}px ${style.fontFamily}`;
    const half = pen.measureText(text).width / 2;
    const baseline = y + below + (below < 0 ? -7 : 17) * px;
    const [left, top] = [clamp(x, half, width - half), clamp(baseline, 13 * px, height - 4 * px)];
    Object.assign(pen, { strokeStyle: card, lineWidth: 5 * px, lineJoin: "round" });
    pen.strokeText(text, left, top);
    pen.fillText(text, left, top);
  }

  /** @param {number} frame */
  function transmitter(frame) {
    const { transmitter: centre, colour } = film;
    const radius = (scale * r_T) / px;
    spot(centre, radius || 5, colour, r_T ? 0.12 : 1);
    spot(centre, radius || 8.5, colour, 0.7, 1.4);
    film.fusion_times.forEach((time, v) => {
      const p = between(film.vesicle_positions, frame, v);
      const age = frame - time / film.times[1];
      if (age >= 0) return ripple(p, age / RIPPLE, 14, colour, 1.4);
      spot(p, 6, colour, 0.2);
      spot(p, 6, colour, 1, 1.4);
      spot(p, 2.2, molecule, 1);
    });
  }

  /** @type {(frame: number, m: number) => void} A free molecule and its trail. */
  function diffusing(frame, m) {
    const k = Math.floor(frame);
    const here = between(positions, frame, m);
    let head = here;
    for (let j = k; j >= Math.max(0, k - TRAIL) && states[j][m] === "free"; j--) {
      const tail = between(positions, Math.max(j, frame - TRAIL), m);
      begin(head, molecule, 0.3 * Math.max(0, 1 - (frame - j - 1) / TRAIL), 1.2);
      for (const end of [head, tail]) pen.lineTo(...project(end));
      pen.stroke();
      head = tail;
    }
    const nearness = Math.tanh(dot(basis[2], here) / (2 * distance));
    spot(here, 3.1 + 1.3 * nearness, molecule, 0.85 + 0.15 * nearness);
  }

  /** @type {(frame: number, m: number) => void} A molecule's bounces, capture or degradation. */
  function events(frame, m) {
    const k = Math.floor(frame);
    for (let j = Math.max(0, k - RIPPLE); j <= k; j++) {
      if (!film.bounced[j][m] || states[j][m] !== "free") continue;
      ripple(withLength(positions[j][m], r_R), (frame - j) / RIPPLE, 5, "#566272", 1);
    }
    const [p, age] = [positions[k][m], (frame - ends[m]) / FLASH];
    if (states[k][m] === "absorbed") {
      ripple(p, age, 22, caught, 2.5);
      spot(p, 4.4, "white", 1);
      spot(p, 3.4, caught, 1);
    } else if (states[k][m] === "degraded") {
      const [[x, y], arm] = [project(p), 3 * px];
      begin(p, muted, Math.max(0.18, 1 - age / 2));
      for (const side of [arm, -arm]) {
        pen.moveTo(x - arm, y - side);
        pen.lineTo(x + arm, y + side);
      }
      pen.stroke();
    }
  }

  return (frame) => {
    pen.clearRect(0, 0, width, height);
    pen.globalAlpha = 1;
    pen.drawImage(ball, x0 - ball.width / 2, y0 - ball.height / 2);
    transmitter(frame);
    states[Math.floor(frame)].forEach((state, m) => {
      if (state === "free") diffusing(frame, m);
      events(frame, m);
    });
    label("Receiver", [0, 0, 0], scale * r_R);
    // Seen end on, the two names would meet, so the transmitter's goes above.
    const side = Math.abs(project(film.transmitter)[0] - x0) < 70 * px ? -1 : 1;
    const clear = scale * r_T || 9 * px;
    if (!hidden(film.transmitter)) label("Transmitter", film.transmitter, side * clear);
  };
}
