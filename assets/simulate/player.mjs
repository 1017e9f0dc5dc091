/**
 * @file Plays the paths that layouts/simulate/film.py sends, and only while they are in sight.
 * @import { Vector } from "../shared/geometry.mjs"
 * @import { View } from "./view.mjs"
 *
 * @typedef {object} Film The `Paths` of mcrx_core/simulation/paths.py and the geometry, in µm and
 *   s. Tables are by frame, and then by molecule or vesicle.
 * @property {number[]} times
 * @property {Vector[][]} positions
 * @property {number[][]} states
 * @property {number[][]} bounced
 * @property {number[]} patches The patch that catches each molecule, or −1.
 * @property {Vector[][]} vesicle_positions
 * @property {number[]} fusion_times
 * @property {Vector} transmitter
 * @property {number} r_R
 * @property {number} r_T
 * @property {number[][] | null} caps Unit vector and half-angle. Null if the whole surface absorbs.
 * @property {string} colour
 */

import { config } from "../shared/config.mjs";
import { byId, create, onArrows, onData, setText } from "../shared/dom.mjs";
import { prepareScene } from "./scene.mjs";
import { bestView } from "./view.mjs";

const FRAMES_A_SECOND = 15;
const REST = 30; // frames for which the end is held, before it starts over
const calm = matchMedia("(prefers-reduced-motion: reduce)");
// Dash has no plain range input, and its slider is too slow to move on every frame.
const scrubber = create("input", null, { type: "range", value: "0", id: "film-scrubber" });

/** @type {HTMLCanvasElement} */
let canvas;
/** @type {{film: Film, view: View, paint?: (frame: number) => void} | null} */
let scene = null;
let frame = 0;
let playing = !calm.matches;
let inSight = false;
let request = 0;

function draw() {
  if (!scene || !canvas.clientWidth) return;
  const { times, states } = scene.film;
  if (!scene.paint) {
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    scene.paint = prepareScene(canvas, scene.film, scene.view);
  }
  const shown = Math.min(frame, times.length - 1);
  const k = Math.floor(shown);
  scene.paint(shown);
  config.pathStates.forEach((name, state) => {
    setText(`film-${name}`, String(states[k].filter((s) => s === state).length));
  });
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(times[times.length - 1])));
  const time = `${times[k].toFixed(decimals)} s`;
  setText("film-time", time);
  if (scrubber.ariaValueText !== time) Object.assign(scrubber, { value: k, ariaValueText: time });
}

/** @param {number} [before] When the last picture was drawn, if the film is running. */
function wake(before) {
  request ||= requestAnimationFrame((now) => {
    request = 0;
    if (playing && scene && before) {
      // After a stall it carries on from where it was, and does not leap.
      frame += (Math.min(now - before, 100) / 1000) * FRAMES_A_SECOND;
      frame %= scene.film.times.length + REST;
    }
    draw();
    if (playing && scene && inSight) wake(now);
  });
}

/** Paint afresh, turned by these angles. */
function repaint(yaw = 0, roll = 0) {
  if (!scene) return;
  const { film, view } = scene;
  const side = Math.sign(Math.cos(view.yaw));
  scene = { film, view: { yaw: view.yaw + yaw, roll: view.roll + roll * side } };
  wake();
}

/** @param {boolean} on */
function play(on) {
  playing = on;
  setText("film-play", on ? "Pause" : "Play");
  wake();
}

/** @param {Film | null} film */
function load(film) {
  scene = film && { film, view: bestView(film) };
  if (!film) {
    canvas.width = 0;
    return [...config.pathStates, "time"].forEach((name) => setText(`film-${name}`, ""));
  }
  scrubber.max = `${film.times.length - 1}`;
  // A still from the middle shows more than the first frame does.
  frame = playing ? 0 : Math.floor(film.times.length / 2);
  wake();
}

function listenForTurns() {
  /** @type {PointerEvent | null} */
  let held = null;
  canvas.addEventListener("pointerdown", (event) => {
    held = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => (held = null));
  canvas.addEventListener("pointermove", (event) => {
    if (held) repaint((event.clientX - held.clientX) / 150, (event.clientY - held.clientY) / 150);
    held &&= event;
  });
  onArrows(canvas, (right, down) => repaint(0.2 * right, 0.2 * down));
}

export function startPlayer() {
  canvas = /** @type {HTMLCanvasElement} */ (byId("film"));
  byId("film-play").after(Object.assign(scrubber, { ariaLabel: "Time in the animation" }));
  scrubber.addEventListener("input", () => {
    frame = scrubber.valueAsNumber;
    play(false);
  });
  byId("film-play").addEventListener("click", () => play(!playing));
  calm.addEventListener("change", () => calm.matches && play(false));
  listenForTurns();
  onData("film-data", load);
  const theme = { attributeFilter: ["data-theme"] };
  // At once, since a change of theme for printing is followed by no frame.
  new MutationObserver(() => {
    repaint();
    draw();
  }).observe(document.documentElement, theme);
  new ResizeObserver(() => repaint()).observe(canvas);
  new IntersectionObserver((entries) => {
    inSight = entries[entries.length - 1].isIntersecting;
    wake();
  }).observe(canvas);
  play(playing);
}
