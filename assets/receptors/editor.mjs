/**
 * @file Choosing, moving and resizing patches on the map with a pointer.
 * @import { Patch, Texts } from "./patches.mjs"
 *
 * @typedef {object} Drag
 * @property {number} index
 * @property {boolean} resizing
 * @property {Patch} patch As it was when it was grabbed.
 * @property {number[]} start Where it was grabbed.
 * @property {boolean} unsure A finger on a patch that was not chosen may mean to scroll.
 * @property {number | null} chosenBefore
 * @property {Patch} [preview] As it is under the pointer.
 * @property {Texts} [texts] The same as an edit.
 * @property {boolean} [remembered] Whether the Back button has its step yet.
 * @property {number} [timer]
 * @property {number | null} [waitingSince]
 */

import { bringIntoSight } from "../shared/camera.mjs";
import { byId, delegate, setText } from "../shared/dom.mjs";
import { DEGREE, apart, directionOf, mix, norm, unitVector, wrapped } from "../shared/geometry.mjs";
import { setHold } from "../shared/lanes.mjs";
import { queryString } from "../shared/settings.mjs";
import { angleTexts, mapLayer, project, rimPath, unproject } from "./map.mjs";
import {
  addPatch, choose, chosen, editPatch, onPatches, patchAt, resized, rows,
} from "./patches.mjs";

const REACH = { mouse: 7, touch: 20 }; // pixels by which a press may miss
const HANDLE_GAP = 16; // pixels from a tiny patch, so that both can be grabbed
const LIVE_UP_TO = 500; // patches; with more, the server hears of a drag only at its end
const WAIT = { rest: 90, longest: 600 }; // ms

/** @type {ReturnType<typeof mapLayer>} */
let layer;
/** @type {Drag | null} */
export let drag = null;

/** @type {(a: number[], b: number[]) => number} The distance between two points on the screen. */
const pixels = (a, b) => norm(mix(a, 1, b, -1)) * layer.pixelsPerUnit();
/** @param {number} count Pixels along the equator. */
const angleOf = (count) => (count / layer.pixelsPerUnit()) * (Math.PI / 2);

/** @param {Patch} patch Its handle is on the rim, on the side towards the middle of the map. */
function handleOf(patch) {
  const bearing = Math.sin(patch.phi) > 1e-3 ? -Math.PI / 2 : Math.PI / 2;
  const angle = Math.max(patch.alpha, angleOf(HANDLE_GAP));
  return project(directionOf(unitVector(patch, angle, bearing)));
}

function draw() {
  const patch = drag?.preview ?? (chosen === null ? null : patchAt(chosen));
  const drawable = patch && Number.isFinite(patch.alpha + patch.theta + patch.phi);
  if (!drawable || !layer.box.offsetWidth) return layer.draw({});
  const rim = rimPath(patch, Math.max(patch.alpha, 0.02));
  // Only a rim in one piece encloses its cap, and only if the cap is the smaller side.
  const filled = drag?.preview && rim.lastIndexOf("M") === 0 && patch.alpha < 1.5;
  layer.draw({ body: filled ? rim : "", rim, handle: handleOf(patch) });
}

/** @param {MouseEvent & {pointerType?: string}} event The patch or handle under its pointer. */
function target(event) {
  const point = layer.point(event);
  const reach = event.pointerType === "touch" ? REACH.touch : REACH.mouse;
  if (chosen !== null) {
    const limit = Math.min(reach + 2, pixels(point, project(patchAt(chosen))));
    if (pixels(point, handleOf(patchAt(chosen))) < limit) return { index: chosen, resizing: true };
  }
  const at = unproject(point);
  let best = { index: 0, gap: Infinity };
  for (const index of rows.keys()) {
    const patch = patchAt(index);
    const outside = apart(at, patch) - patch.alpha;
    // Where patches lie on each other, the smallest is the one that is hard to reach.
    const gap = outside < 0 ? -1 / patch.alpha : outside;
    if (gap < best.gap) best = { index, gap };
  }
  const onMap = Math.hypot(point[0] / 2, point[1]) < 1.05;
  return onMap && best.gap < angleOf(reach) ? { index: best.index, resizing: false } : null;
}

/** @param {PointerEvent} event */
function press(event) {
  if (event.button || !event.isPrimary) return;
  const hit = target(event);
  if (!hit) return choose(null);
  const unsure = event.pointerType === "touch" && hit.index !== chosen;
  const start = layer.point(event);
  drag = { ...hit, patch: patchAt(hit.index), start, unsure, chosenBefore: chosen };
  choose(hit.index);
  layer.box.setPointerCapture(event.pointerId);
}

/** @param {PointerEvent} event */
function move(event) {
  if (!drag) {
    const hit = event.pointerType === "mouse" && target(event);
    layer.box.style.cursor = hit ? (hit.resizing ? "ew-resize" : "grab") : "";
    return;
  }
  const [{ patch, start }, point] = [drag, layer.point(event)];
  if (!event.isPrimary || (!drag.preview && pixels(point, start) < 3)) return;
  drag.unsure &&= Math.abs(point[0] - start[0]) <= Math.abs(point[1] - start[1]);
  if (drag.unsure) return;
  if (drag.resizing) {
    const [from, to] = [start, point].map((p) => apart(patch, unproject(p)));
    drag.preview = { ...patch, alpha: Math.min((patch.alpha * to) / from, Math.PI) };
    drag.texts = resized(Math.sin(drag.preview.alpha / 2) ** 2);
  } else {
    const centre = project(patch).map((c, axis) => c + point[axis] - start[axis]);
    drag.preview = { ...patch, ...unproject(centre) };
    drag.texts = angleTexts(drag.preview);
  }
  draw();
  if (rows.length <= LIVE_UP_TO) commitSoon(drag);
}

/**
 * Each answer holds the page up for a moment, so ask when the pointer rests, or now and then.
 * @param {Drag} current
 */
function commitSoon(current) {
  current.waitingSince ??= performance.now();
  clearTimeout(current.timer);
  const left = current.waitingSince + WAIT.longest - performance.now();
  current.timer = setTimeout(() => {
    current.waitingSince = null;
    setHold(true);
    commit();
  }, Math.min(WAIT.rest, left));
}

/** A whole drag is one step for the Back button. */
function commit() {
  if (!drag?.texts || drag.index >= rows.length) return;
  const before = queryString();
  editPatch(drag.index, drag.texts, !drag.remembered);
  drag.remembered ||= queryString() !== before;
}

function release() {
  clearTimeout(drag?.timer);
  commit();
  drag = null;
  show();
}

/** The browser has taken the finger, to scroll. */
function cancel() {
  if (drag?.unsure) choose(drag.chosenBefore);
  release();
}

/** Draw the chosen patch. Once it rests, show it on the sphere and tell a screen reader. */
function show() {
  draw();
  if (drag || chosen === null) return;
  const patch = patchAt(chosen);
  const [theta, phi] = [patch.theta, wrapped(patch.phi)].map((a) => (a / DEGREE).toFixed(1));
  const size = `${(100 * patch.share).toPrecision(3)} % of the surface`;
  const words = `Patch ${chosen + 1}: θ ${theta}°, φ ${phi}°, ${size}`;
  if (byId("patch-spoken").textContent === words) return;
  setText("patch-spoken", words);
  // Later, so that the change of camera does not interrupt the change that led to it.
  if (layer.box.offsetWidth) setTimeout(bringIntoSight, 0, "patch-sphere", patch);
}

export function startEditor() {
  layer = mapLayer("patch-map-layer");
  const { box } = layer;
  box.addEventListener("pointerdown", press);
  box.addEventListener("pointermove", move);
  box.addEventListener("pointerup", release);
  box.addEventListener("pointercancel", cancel);
  // A finger drags the chosen patch any way. Elsewhere, setting off up or down scrolls the page.
  const keep = (/** @type {Event} */ event) => drag?.unsure === false && event.preventDefault();
  box.addEventListener("touchstart", keep, { passive: false });
  box.addEventListener("dblclick", (event) => {
    const at = unproject(layer.point(event));
    if (at.inside && !target(event)) addPatch(at);
  });
  onPatches(show);
  new ResizeObserver(draw).observe(box);
  delegate("click", "#patch-optimise", () => setText("patch-note", "Optimising…"));
}
