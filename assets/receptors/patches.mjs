/**
 * @file The patches being edited, and which is chosen. An edit rewrites `custom_patches`.
 * @import { Direction } from "../shared/geometry.mjs"
 * @typedef {Direction & {share: number, alpha: number}} Patch With its half-angle.
 * @typedef {{theta?: string, phi?: string, share?: string}} Texts New values for a patch.
 */

import { config } from "../shared/config.mjs";
import { onData } from "../shared/dom.mjs";
import { clamp } from "../shared/geometry.mjs";
import { toast } from "../shared/notices.mjs";
import { changeSettings, onSettings, setting } from "../shared/settings.mjs";
import { angleText, digits } from "./map.mjs";

const { most, firstShare, unsized } = config.patches;

/**
 * What the server says of the layout on the map: its `rows` if the server generates them, the
 * share of a patch that states none, and for each patch that overlaps another, which.
 * @type {{rows: string | null, free: number | null, overlaps: Record<number, number>, r_R: number}}
 */
export let drawn = { rows: null, free: null, overlaps: {}, r_R: 1 };
/** @type {string[][]} θ, φ and share as texts, so that what is not edited keeps every digit. */
export let rows = [];
/** @type {number | null} */
export let chosen = null;
let text = "";
/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener Called when the patches or the choice have changed. */
export const onPatches = (listener) => listeners.push(listener);
const notify = () => listeners.forEach((listener) => listener());

/** Read the rows again, and tell whether they have changed. */
function refresh() {
  const custom = setting("distribution") === "custom";
  const now = custom ? setting("custom_patches") : (drawn.rows ?? text);
  if (now === text) return false;
  const before = rows.length;
  text = now;
  const lines = text.split(";").filter((line) => line.trim());
  rows = lines.map((line) => line.split(",").map((cell) => cell.trim()));
  if (!rows.every((row) => row.length === 3)) rows = [];
  if (custom && before && rows.length === before + 1) chosen = before;
  if ((chosen ?? 0) >= rows.length || Math.abs(rows.length - before) > 1) chosen = null;
  return true;
}

/** @type {(index: number) => Patch} */
export function patchAt(index) {
  const [theta, phi, size] = rows[index];
  const share = size === unsized ? (drawn.free ?? 0) : Number(size);
  return { theta: +theta, phi: +phi, share, alpha: 2 * Math.asin(Math.sqrt(share)) };
}

/** @type {(edited: string[][], remember: boolean) => void} */
function write(edited, remember) {
  const next = edited.map((row) => `${row};`).join("");
  if (next !== text) changeSettings({ custom_patches: next, distribution: "custom" }, { remember });
}

/** The rows with every size stated. Otherwise a change to one would resize the others. */
const sized = () =>
  rows.map((row) => (row[2] === unsized ? row.with(2, `${drawn.free ?? 0}`) : row));

/** @type {(share: number) => Texts} A size from a drag or a key, kept within their reach. */
export const resized = (share) => ({ share: digits(clamp(share, 1e-9, 0.99), 3) });

/**
 * Change a patch. The Back button undoes what is remembered.
 * @type {(index: number, texts: Texts, remember?: boolean) => void}
 */
export function editPatch(index, { theta, phi, share }, remember = true) {
  const base = share === undefined ? rows : sized();
  const row = [theta, phi, share].map((cell, column) => cell ?? base[index][column]);
  write(base.with(index, row), remember);
}

/** @param {Direction} direction */
export function addPatch({ theta, phi }) {
  if (rows.length >= most) return toast(`${most.toLocaleString("en")} patches are the most.`);
  const base = sized();
  const share = base.at(chosen ?? -1)?.[2] ?? `${firstShare}`;
  write([...base, [angleText(theta), angleText(phi), share]], true);
  choose(rows.length - 1);
}

/** @param {number} index */
export function removePatch(index) {
  if (rows.length === 1) return toast("A receiver needs at least one patch.");
  chosen = Math.min(index, rows.length - 2);
  write(sized().toSpliced(index, 1), true);
}

/** @param {number | null} index */
export function choose(index) {
  if (index === chosen) return;
  chosen = index;
  notify();
}

export function startPatches() {
  onSettings(() => refresh() && notify());
  onData("patch-data", (fresh) => {
    // An undo may bring back rows without a size before the server says again what it is.
    drawn = { ...fresh, free: fresh.free ?? drawn.free };
    refresh();
    notify();
  });
}
