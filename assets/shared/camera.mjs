/**
 * @file The cameras of the 3D scenes. That of Explore's sphere is the setting `camera`.
 * @import { Direction, Vector } from "./geometry.mjs"
 */

import { config } from "./config.mjs";
import { byId, onArrows } from "./dom.mjs";
import { apart, clamp, directionOf, norm, times, unitVector } from "./geometry.mjs";
import { cameraOf, findPlot, plotly } from "./internals.mjs";
import { changeSettings, onSettings, setting } from "./settings.mjs";

const KEY_STEP = 0.25; // rad
const IN_SIGHT = 0.9; // rad from the middle of the picture

/** @param {Vector} eye */
const cameraAt = ([x, y, z]) => ({ eye: { x, y, z } });
/** @type {(camera: any) => Vector} */
const eyeOf = ({ eye }) => [eye.x, eye.y, eye.z];
/** @param {Vector} eye */
const save = (eye) => changeSettings({ camera: eye.map((c) => +c.toFixed(3)).join(",") });

/** The camera of the settings. While that is unusable, which the server reports, the default. */
export function savedCamera() {
  const texts = [setting("camera"), config.settings.camera.default];
  const [eye, home] = texts.map((text) => text.split(",").map(Number));
  return cameraAt(eye.length === 3 && norm(eye) > 0 && norm(eye) < config.farthestEye ? eye : home);
}

/** @type {(id: string, camera: object) => Promise<void>} */
async function aim(id, camera) {
  if (cameraOf(findPlot(id))) (await plotly).relayout(findPlot(id), { "scene.camera": camera });
}

/**
 * The eye, moved round to a direction. It keeps `margin` from the poles, where a scene would flip.
 * @type {(eye: Vector, to: Direction, margin: number) => Vector}
 */
const orbit = (eye, { theta, phi }, margin) =>
  times(unitVector({ theta: clamp(theta, margin, Math.PI - margin), phi }), norm(eye));

/** @type {(id: string, direction: Direction) => void} Turn a scene only if that is needed. */
export function bringIntoSight(id, direction) {
  const camera = cameraOf(findPlot(id));
  if (camera && apart(direction, directionOf(eyeOf(camera))) > IN_SIGHT) {
    aim(id, cameraAt(orbit(eyeOf(camera), direction, 0.3)));
  }
}

export function startCamera() {
  const frame = /** @type {HTMLElement} */ (byId("sphere").parentElement);
  Object.assign(frame, { tabIndex: 0, role: "group", ariaLabel: "Receiver. Arrow keys turn it." });
  onArrows(frame, (right, down) => {
    const eye = eyeOf(savedCamera());
    const { theta, phi } = directionOf(eye);
    save(orbit(eye, { theta: theta - KEY_STEP * down, phi: phi - KEY_STEP * right }, 0.05));
    aim("sphere", savedCamera());
  });
  /** @param {any} change */
  const turned = (change) => change?.["scene.camera"]?.eye && save(eyeOf(change["scene.camera"]));
  const follow = () => findPlot("sphere")?.on("plotly_relayout", turned);
  byId("sphere").addEventListener("plotted", follow);
  onSettings(({ names }) => names ?? aim("sphere", savedCamera()));
}
