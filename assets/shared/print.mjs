/**
 * @file Prepares the page for paper. A browser takes its copy straight after `beforeprint`, so the
 * page takes on print.css, and redraws its plots, there and then.
 */

import { all } from "./dom.mjs";
import { applyTheme } from "./header.mjs";
import { fitPlots } from "./plots.mjs";
import { paintScenes } from "./scenes.mjs";
import { setting } from "./settings.mjs";

/** @type {HTMLElement[]} */
let closed = [];

/** @param {boolean} printing */
function prepare(printing) {
  if (printing === document.documentElement.hasAttribute("data-printing")) return;
  document.documentElement.toggleAttribute("data-printing", printing);
  applyTheme(printing ? "light" : setting("theme"));
  if (printing) closed = all("details:not([open], .menu)");
  for (const fold of closed) fold.toggleAttribute("open", printing);
  paintScenes(printing);
  fitPlots();
}

export function startPrint() {
  addEventListener("beforeprint", () => prepare(true));
  addEventListener("afterprint", () => prepare(false));
}
