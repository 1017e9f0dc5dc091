/**
 * @file From where each 3D scene is seen, and turning it by pointer and keyboard. Each starts from
 * the setting `camera`, and Explore's also writes it.
 * @import { Direction } from "./geometry.mjs"
 *
 * @typedef {object} Camera
 * @property {Direction | null} eye Null until it is turned, by the link or by hand.
 * @property {() => number | null} azimuth From where its figure is best seen until then.
 * @property {() => void} show
 */

import { config } from "./config.mjs";
import { onArrows, withhold } from "./dom.mjs";
import { apart, clamp, directionOf, norm, unitVector } from "./geometry.mjs";
import { changeSettings, onSettings, setting } from "./settings.mjs";

const SAVED = "sphere";
const KEY_STEP = 0.25; // rad
const DRAG_STEP = 0.01; // rad for each pixel
const SLACK = 4; // pixels by which a click or a tap may move
const IN_SIGHT = 0.9; // rad from the middle of the picture

/** @type {Map<string, Camera>} */
const cameras = new Map();

/** @param {string} text */
const numbers = (text) => text.split(",").map(Number);
/** @type {(eye: Direction, margin?: number) => Direction} At a pole, a scene would flip. */
const offPoles = ({ theta, phi }, margin = 0.05) => ({
  theta: clamp(theta, margin, Math.PI - margin),
  phi,
});

/** The eye of the settings, or null if that is the default or unusable. The server reports that. */
function savedEye() {
  const eye = numbers(setting("camera"));
  const usable = eye.length === 3 && norm(eye) > 0 && norm(eye) < config.farthestEye;
  const given = setting("camera") !== config.settings.camera.default;
  return usable && given ? offPoles(directionOf(eye)) : null;
}

/** @type {(id: string) => Direction} */
export function eyeOf(id) {
  const camera = cameras.get(id);
  const home = directionOf(numbers(config.settings.camera.default));
  return camera?.eye ?? { ...home, phi: camera?.azimuth() ?? home.phi };
}

/** @type {(id: string, eye: Direction | null) => void} */
function look(id, eye) {
  const camera = cameras.get(id);
  if (camera) Object.assign(camera, { eye }).show();
}

/** @type {(from: Direction, right: number, down: number) => Direction} */
const orbit = ({ theta, phi }, right, down) => offPoles({ theta: theta - down, phi: phi - right });

/** @param {string} id */
function save(id) {
  const text = unitVector(eyeOf(id)).map((c) => +c.toFixed(3)).join(",");
  if (id === SAVED) changeSettings({ camera: text });
}

/** @type {(id: string, direction: Direction) => void} Turn a scene only if that is needed. */
export function bringIntoSight(id, direction) {
  if (apart(direction, eyeOf(id)) > IN_SIGHT) look(id, offPoles(direction, 0.3));
}

/** @param {HTMLElement} box */
function listenForDrags(box) {
  /** @type {{press: PointerEvent, from: Direction, turned: boolean} | null} */
  let drag = null;
  box.addEventListener("pointerdown", (press) => {
    if (press.button || !press.isPrimary) return;
    drag = { press, from: eyeOf(box.id), turned: false };
    box.setPointerCapture(press.pointerId);
  });
  box.addEventListener("pointermove", ({ pointerId, pointerType, clientX, clientY }) => {
    if (drag?.press.pointerId !== pointerId) return;
    const [right, down] = [clientX - drag.press.clientX, clientY - drag.press.clientY];
    // A finger that sets off up or down is about to scroll the page.
    const meant = pointerType === "mouse" || Math.abs(right) > Math.abs(down);
    drag.turned ||= meant && Math.hypot(right, down) > SLACK;
    if (drag.turned) look(box.id, orbit(drag.from, DRAG_STEP * right, DRAG_STEP * down));
  });
  box.addEventListener("lostpointercapture", ({ pointerId }) => {
    if (drag?.press.pointerId !== pointerId) return;
    if (drag.turned) save(box.id);
    drag = null;
  });
}

/** @type {(box: HTMLElement, azimuth: Camera["azimuth"], show: Camera["show"]) => void} */
export function makeTurnable(box, azimuth, show) {
  cameras.set(box.id, { eye: savedEye(), azimuth, show });
  Object.assign(box, { tabIndex: 0, role: "group", ariaLabel: "3D picture. Arrow keys turn it." });
  listenForDrags(box);
  onArrows(box, (right, down) => {
    look(box.id, orbit(eyeOf(box.id), KEY_STEP * right, KEY_STEP * down));
    save(box.id);
  });
  // Plotly would swallow the wheel, even though it is told not to zoom.
  withhold(box, ["wheel"]);
}

export function startCamera() {
  onSettings(({ names }) => (names?.includes("camera") ?? true) && look(SAVED, savedEye()));
}
