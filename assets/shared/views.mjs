/** @file Builds each view when it is first opened, so that the first screen waits for no other. */

import { config } from "./config.mjs";
import { byId } from "./dom.mjs";
import { renderPage, restoreChildren } from "./internals.mjs";
import { announce, onSettings, setting } from "./settings.mjs";

/** @type {((view: HTMLElement) => void)[]} */
const listeners = [];
const started = new Set();
/** @type {(value?: unknown) => void} */
let pageIsThere;
/** @type {Promise<unknown>} */
let building = new Promise((resolve) => (pageIsThere = resolve));

/** @param {(view: HTMLElement) => void} listener Called with each view once it is built. */
export const onView = (listener) => listeners.push(listener);
/** Resolves when every view that has been opened is on the page. */
export const viewsBuilt = () => building;

/** @param {string} id */
async function start(id) {
  started.add(id);
  await restoreChildren(id);
  for (const listener of listeners) listener(byId(id));
}

const openView = () => `${setting("view")}-view`;

/** @param {() => void} startShell Called when the page's frame is there. */
export async function startViews(startShell) {
  const ids = (config.settings.view.words ?? []).map((name) => `${name}-view`);
  const closed = ids.filter((id) => id !== openView());
  // An ordinary callback needs all its components from the start.
  await renderPage(config.dash.listened.length ? [] : closed);
  startShell();
  await start(openView());
  announce({});
  pageIsThere();
  onSettings(() => {
    if (started.has(openView())) return;
    const built = start(openView()).then(() => announce({ names: Object.keys(config.settings) }));
    building = Promise.all([building, built]);
  });
}
