/**
 * @file The browser's half of callbacks/lanes/: one request in flight per lane, the latest next.
 * @import { Changes, Condition } from "./config.mjs"
 * @import { Download } from "./downloads.mjs"
 * @import { Notice } from "./notices.mjs"
 *
 * @typedef {object} Lane
 * @property {string} name
 * @property {Condition | null} when It is asked while this matches; if null, only for commands.
 * @property {string | null} follows The lane that must settle first, and whose state it gets.
 * @property {[string, unknown][]} commands Those waiting, with their payloads.
 * @property {object} [state] What the server asked to get back.
 * @property {Notice[]} notices
 * @property {number} failures Requests in a row that got no answer.
 * @property {boolean} [busy] A request is in flight, being drawn, or waiting to be tried again.
 * @property {string | null} [answered] The query that was last answered.
 * @property {boolean} [held] That answer was made during a drag.
 * @property {boolean} [more] The server has another step to do.
 * @property {boolean} [stale] The settings were impossible, so an older answer is on the page.
 * @property {string} [worked] The last query that was answered without an alert.
 * @property {string} [settled] The last such query for which no work was left to do.
 *
 * @typedef {Record<string, ([value: number, reason: string] | null)[]>} Limits How far each slider
 *   can go down and up, if not all the way.
 *
 * @typedef {object} Answer As in callbacks/lanes/lane.py.
 * @property {Record<string, any>} [props]
 * @property {Record<string, string>} [texts]
 * @property {Notice[]} notices
 * @property {boolean} stale
 * @property {boolean} [more]
 * @property {object | null} [state]
 * @property {number | null} [progress]
 * @property {Changes} [changes]
 * @property {Download | null} [download]
 * @property {string} [toast]
 * @property {Limits | null} [limits]
 */

import { config } from "./config.mjs";
import { all, setText } from "./dom.mjs";
import { saveDownload } from "./downloads.mjs";
import { callLane, setProps } from "./internals.mjs";
import { showNotices, toast } from "./notices.mjs";
import { drawPlot } from "./plots.mjs";
import { changeSettings, matches, onSettings, queryString } from "./settings.mjs";

const OFFLINE =
  "The server is not answering. Your settings are kept, and the page will keep trying.";
const BUSY = "The server is busy. This will start by itself shortly.";
const TOO_LARGE = "That is too much to send. Use a smaller file or fewer pins.";

/** @type {Lane[]} */
const lanes = config.lanes.map((lane) => ({ ...lane, commands: [], notices: [], failures: 0 }));
let hold = false;
/** @type {(limits: Limits) => void} */
let showLimits;
/** @type {(refused: string, worked: string, alert: Notice) => boolean} */
let takeBack;

/** @param {typeof showLimits} listener Called with each answer that is not made during a drag. */
export const onLimits = (listener) => void (showLimits = listener);
/** @param {typeof takeBack} listener Called for a new alert. If it undoes the cause, none shows. */
export const onRefusal = (listener) => void (takeBack = listener);

/** @param {string | null} name */
const named = (name) => lanes.find((lane) => lane.name === name);
const question = () => queryString(config.passive);
/** @param {Lane} lane */
const active = (lane) => lane.when !== null && matches(lane.when);
/** @param {Lane} lane */
const behind = (lane) => lane.more || lane.answered !== question() || (lane.held && !hold);

/** @param {Lane} lane Whether it has something to ask now. */
function due(lane) {
  if (lane.commands.length) return true;
  if (!active(lane) || !behind(lane)) return false;
  const leader = named(lane.follows);
  return !leader || !(hold || leader.busy || leader.stale || behind(leader));
}

/** Send what is due, and mark the page as working or out of date. */
function update() {
  for (const lane of lanes) if (!lane.busy && due(lane)) send(lane);
  const stale = lanes.some((l) => active(l) && !l.follows && (l.stale || l.failures));
  document.documentElement.toggleAttribute("data-stale", stale);
  document.documentElement.toggleAttribute("data-working", lanes.some((lane) => lane.busy));
}

/** @param {Lane} lane */
async function send(lane) {
  lane.busy = true;
  const [command, payload] = lane.commands[0] ?? ["", null];
  const { state = null } = named(lane.follows) ?? lane;
  const asked = { answered: question(), held: hold };
  const message = { query: queryString(), state, hold, command, payload };
  let answer = await callLane(lane.name, message).catch(() => null);
  if (!answer) return retry(lane, Math.min(300 * 2 ** lane.failures++, 3000), "alert", OFFLINE);
  if (answer.busy) return retry(lane, 1000, "warning", BUSY);
  // Asking again would not help, so this counts as an answer.
  if (answer.tooLarge) answer = { stale: true, notices: [{ level: "alert", text: TOO_LARGE }] };
  recovered(lane);
  if (command) lane.commands.shift();
  try {
    const outdated = lane.follows && (asked.answered !== question() || hold);
    if (outdated || (!command && undone(lane, asked.answered, asked.held, answer))) return;
    await apply(Object.assign(lane, asked), answer);
  } finally {
    // Only now, so that a slow machine is never sent more than it can draw.
    lane.busy = false;
    update();
  }
}

/**
 * Whether the answer brings an alert where there was none, and its cause has been taken back.
 * @type {(lane: Lane, query: string, held: boolean, answer: Answer) => boolean}
 */
function undone(lane, query, held, { notices, more }) {
  const alert = notices.find(({ level }) => level === "alert");
  if (!alert) {
    lane.worked = query;
    if (!held && !more) lane.settled = query;
    return false;
  }
  // Work that goes in steps can be refused after its first steps were answered.
  if (lane.worked === query) lane.worked = lane.settled;
  if (lane.worked !== undefined && takeBack(query, lane.worked, alert)) return true;
  lane.worked = lane.settled = undefined;
  return false;
}

/**
 * Try again after about `delay` ms. The jitter keeps a whole class from coming back at once.
 * @type {(lane: Lane, delay: number, level: string, text: string) => Promise<void>}
 */
async function retry(lane, delay, level, text) {
  showNotices(`${lane.name} connection`, [{ level, text }]);
  update();
  await new Promise((resolve) => setTimeout(resolve, delay * (0.75 + Math.random() / 2)));
  lane.busy = false;
  if (!due(lane)) recovered(lane);
  update();
}

/** @param {Lane} lane */
function recovered(lane) {
  lane.failures = 0;
  showNotices(`${lane.name} connection`, []);
}

/** @type {(lane: Lane, answer: Answer) => Promise<unknown>} Resolves when its plots are drawn. */
function apply(lane, { props = {}, texts = {}, changes = {}, progress = null, ...answer }) {
  const { more, stale, notices } = answer;
  Object.assign(lane, { more, stale, notices, state: answer.state ?? lane.state });
  // The leader has painted over whatever its followers drew.
  for (const other of lanes) {
    if (other.follows === lane.name) Object.assign(other, { answered: null, notices: [] });
  }
  const drawing = Object.entries(props).map(([id, values]) =>
    values.figure ? drawPlot(id, values.figure) : setProps(id, values),
  );
  for (const [id, text] of Object.entries(texts)) setText(id, text);
  for (const row of all(`#${lane.name}-progress`)) {
    row.hidden = progress === null;
    row.querySelector("progress").value = progress ?? 0;
  }
  if (answer.limits) showLimits(answer.limits);
  if (answer.download) saveDownload(answer.download);
  if (answer.toast) toast(answer.toast);
  if (Object.keys(changes).length) changeSettings(changes, { remember: true });
  showCurrentNotices();
  return Promise.all(drawing);
}

/** A view's notices last while it is open, and a command's until a setting changes. */
function showCurrentNotices() {
  for (const lane of lanes) {
    const current = lane.when === null ? lane.answered === question() : active(lane);
    showNotices(lane.name, current ? lane.notices : []);
  }
}

/**
 * Send "lane:name" with a JSON payload, after the commands that are already waiting.
 * @type {(address: string, payload?: unknown) => void}
 */
export function sendCommand(address, payload = null) {
  const [name, command] = address.split(":");
  /** @type {Lane} */ (named(name)).commands.push([command, payload]);
  update();
}

/** @param {boolean} dragging Whether slow work should wait. Lifting the pointer ends it. */
export function setHold(dragging) {
  hold = dragging;
  update();
}

export function startLanes() {
  onSettings(showCurrentNotices);
  onSettings(update);
  addEventListener("pointerup", () => setHold(false), true);
  addEventListener("pointercancel", () => setHold(false), true);
}
