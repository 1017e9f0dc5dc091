/* The browser's half of callbacks/lanes.py: one request in flight per lane, the latest next. */
"use strict";

mcrx.lanes = (() => {
  // These settings change nothing that the server computes.
  const PASSIVE = ["theme", "camera", "view"];
  const TIMEOUT = 90_000;
  const ENDPOINT = mcrx.url("_dash-update-component");
  const OFFLINE = {
    level: "alert",
    text: "The server is not answering. Your settings are kept, and the page will keep trying.",
  };
  const BUSY = { level: "warning", text: "The server is busy. This will start by itself shortly." };
  const TOO_LARGE = {
    ...{ props: {}, texts: {}, changes: {}, progress: null, more: false, stale: true },
    notices: [{ level: "alert", text: "That is too much to send. Use a smaller file or fewer pins." }],
  };

  const lanes = new Map();
  let hold = false;

  const active = (lane) => lane.when !== null && mcrx.state.matches(lane.when);
  const signature = () => mcrx.state.query(PASSIVE);
  const behind = (lane) => lane.more || lane.answered !== signature() || (lane.held && !hold);

  function due(lane) {
    if (lane.flight || lane.pause) return false;
    if (lane.commands.length) return true;
    if (!active(lane) || !behind(lane)) return false;
    const leader = lanes.get(lane.follows);
    return !leader || !(hold || leader.flight || leader.stale || behind(leader));
  }

  /** Call the lane's Dash callback. Going round Dash's own queue saves most of a redraw's time,
      and tells the page when a request has failed. */
  async function request(name, value) {
    const response = await fetch(ENDPOINT, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      signal: AbortSignal.timeout(TIMEOUT),
      body: JSON.stringify({
        output: `${name}-answer.data`,
        outputs: { id: `${name}-answer`, property: "data" },
        inputs: [{ id: `${name}-ask`, property: "data", value }],
      }),
    });
    // Asking again would not help, so this counts as an answer.
    if (response.status === 413) return TOO_LARGE;
    return (await response.json()).response[`${name}-answer`].data;
  }

  async function send(lane) {
    const [command, payload] = lane.commands[0] ?? ["", null];
    const state = (lanes.get(lane.follows) ?? lane).state;
    const flight = (lane.flight = { signature: signature(), hold });
    const message = { query: mcrx.state.query(), state, hold, command, payload };
    const answer = await request(lane.name, message).catch(() => null);
    if (!answer) return retry(lane, Math.min(300 * 2 ** lane.failures++, 3000), OFFLINE);
    if (answer.busy) return retry(lane, 1000, BUSY);
    recovered(lane);
    if (command) lane.commands.shift();
    try {
      if (!lane.follows || (flight.signature === signature() && !hold)) {
        await apply(lane, flight, answer);
      }
    } finally {
      // Only now, so that a slow machine is never sent more than it can draw.
      lane.flight = null;
      pump();
    }
  }

  function pump() {
    for (const lane of lanes.values()) if (due(lane)) send(lane);
    const current = [...lanes.values()].filter(active);
    const page = document.documentElement;
    page.toggleAttribute("data-stale", current.some((l) => !l.follows && (l.stale || l.failures)));
    page.toggleAttribute("data-working", [...lanes.values()].some((l) => l.flight || l.pause));
  }

  /** Try again later. The jitter keeps a whole class from coming back at the same instant. */
  function retry(lane, delay, notice) {
    lane.flight = null;
    mcrx.notices.show(`${lane.name} connection`, [notice]);
    lane.pause = setTimeout(() => {
      lane.pause = null;
      if (!due(lane)) recovered(lane);
      pump();
    }, delay * (0.75 + Math.random() / 2));
    pump();
  }

  function recovered(lane) {
    lane.failures = 0;
    mcrx.notices.show(`${lane.name} connection`, []);
  }

  function apply(lane, flight, answer) {
    Object.assign(lane, { answered: flight.signature, held: flight.hold });
    Object.assign(lane, { more: answer.more, stale: answer.stale, notices: answer.notices });
    if (answer.state) lane.state = answer.state;
    // The leader has painted over whatever its followers drew.
    for (const other of lanes.values()) {
      if (other.follows === lane.name) Object.assign(other, { answered: null, notices: [] });
    }
    const drawing = Object.entries(answer.props).map(([id, props]) =>
      props.figure ? mcrx.plots.draw(id, props.figure) : dash_clientside.set_props(id, props),
    );
    for (const [id, text] of Object.entries(answer.texts)) {
      const element = document.getElementById(id);
      if (element.textContent !== text) element.textContent = text;
    }
    showProgress(lane, answer.progress);
    if (answer.download) mcrx.files.saveDownload(answer.download);
    if (answer.toast) mcrx.notices.toast(answer.toast);
    if (Object.keys(answer.changes).length) mcrx.state.set(answer.changes, { remember: true });
    showNotices();
    return Promise.all(drawing);
  }

  function showProgress(lane, progress) {
    const row = document.getElementById(`${lane.name}-progress`);
    if (!row) return;
    row.hidden = progress === null;
    row.querySelector("progress").value = progress ?? 0;
  }

  /** A view's notices last while it is open, and a command's until a setting changes. */
  function showNotices() {
    for (const lane of lanes.values()) {
      const current = lane.when === null ? lane.answered === signature() : active(lane);
      mcrx.notices.show(lane.name, current ? lane.notices : []);
    }
  }

  /** Send "lane:name" with a JSON payload, after the commands that are already waiting. */
  function command(address, payload = null) {
    const [name, verb] = address.split(":");
    lanes.get(name).commands.push([verb, payload]);
    pump();
  }

  function setHold(value) {
    hold = value;
    pump();
  }

  function start() {
    for (const lane of mcrx.config.lanes) {
      lanes.set(lane.name, { ...lane, state: null, commands: [], notices: [], failures: 0 });
    }
    mcrx.state.subscribe(() => {
      showNotices();
      pump();
    });
  }

  return { start, command, setHold };
})();
