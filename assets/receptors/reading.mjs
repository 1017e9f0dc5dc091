/** @file Correcting how a layout was read. The file stays here, and is sent again each time. */

import { all, byId, delegate } from "../shared/dom.mjs";
import { setProps } from "../shared/internals.mjs";
import { sendCommand } from "../shared/lanes.mjs";

// These decide what the columns are, so roles chosen before them no longer apply.
const RESHAPING = ["sheet", "separator", "encoding"];

/** @type {{corrections: Record<string, unknown>}} The payload of the last upload. */
let upload;
let focused = "#patch-reading-close";

/**
 * The role of every column. Giving one a role that another has swaps the two.
 * @param {HTMLSelectElement} select
 */
function roles(select) {
  const boxes = all("[data-column]");
  const rival = boxes.find((box) => box !== select && box.value === select.value);
  if (rival && !["", "ignore"].includes(select.value)) rival.value = select.dataset.before ?? "";
  return boxes.map((box) => box.value || "ignore");
}

/** @param {HTMLSelectElement & {dataset: {read: string}}} select */
function correct(select) {
  const { read: name, column } = select.dataset;
  if (RESHAPING.includes(name)) delete upload.corrections.columns;
  if (name === "sheet") delete upload.corrections.first_row;
  upload.corrections[name] = name === "columns" ? roles(select) : select.value || null;
  focused = column ? `[data-column="${column}"]` : `[data-read="${name}"]`;
  sendCommand(String(byId("patch-upload").dataset.upload), structuredClone(upload));
}

export function startReading() {
  byId("patch-upload").addEventListener("uploaded", (event) => {
    upload = { .../** @type {CustomEvent} */ (event).detail, corrections: {} };
    focused = "#patch-reading-close";
  });
  delegate("change", "[data-read]", correct);
  delegate("click", "#patch-reading-close", () => {
    setProps("patch-reading", { children: null });
    byId("patch-upload").focus();
  });
  // Each answer replaces the boxes, and the focus would be lost with them.
  new MutationObserver(() => {
    for (const box of all("[data-column]")) box.dataset.before = box.value;
    all(focused)[0]?.focus();
  }).observe(byId("patch-reading"), { childList: true, subtree: true });
}
