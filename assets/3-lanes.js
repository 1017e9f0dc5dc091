/* The browser's half of callbacks/lanes.py: one request in flight per lane, the latest next. */
"use strict";

mcrx.lanes = (() => {
  // These settings change nothing that the server computes.
  const PASSIVE = ["theme", "camera", "view"];
  const TIMEOUT = 120_000;
  const OFFLINE = {
    level: "alert",
    text: "The server is not answering. Your settings are kept, and the page will keep trying.",
  };
  const BUSY = { level: "warning", text: "The server is busy. This will start by itself shortly." };

  const lanes = new Map();
  let serial = 0;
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

  function send(lane) {
    const [command, payload] = lane.commands[0] ?? ["", null];
    const memo = (lanes.get(lane.follows) ?? lane).memo;
    const timer = setTimeout(() => failed(lane), TIMEOUT);
    lane.flight = { serial: ++serial, signature: signature(), hold, command, timer };
    const data = { serial, query: mcrx.state.query(), memo, hold, command, payload };
    dash_clientside.set_props(`${lane.name}-ask`, { data });
  }

  function pump() {
    for (const lane of lanes.values()) if (due(lane)) send(lane);
    const current = [...lanes.values()].filter(active);
    const page = document.documentElement;
    page.toggleAttribute("data-stale", current.some((l) => !l.follows && (l.stale || l.failures)));
    page.toggleAttribute("data-working", [...lanes.values()].some((l) => l.flight || l.pause));
  }

  function land(lane) {
    const flight = lane.flight;
    clearTimeout(flight.timer);
    lane.flight = null;
    return flight;
  }

  /** Try again later. The jitter keeps a whole class from coming back at the same instant. */
  function retry(lane, delay, notice) {
    mcrx.notices.show(`${lane.name} connection`, [notice]);
    lane.pause = setTimeout(() => {
      lane.pause = null;
      if (!due(lane)) recovered(lane);
      pump();
    }, delay * (0.75 + Math.random() / 2));
    pump();
  }

  function failed(lane) {
    if (!lane.flight) return;
    land(lane);
    retry(lane, Math.min(300 * 2 ** lane.failures++, 3000), OFFLINE);
  }

  function recovered(lane) {
    lane.failures = 0;
    mcrx.notices.show(`${lane.name} connection`, []);
  }

  function receive(answer) {
    const lane = lanes.get(answer?.lane);
    if (!lane?.flight || lane.flight.serial !== answer.serial) return;
    const flight = land(lane);
    if (answer.busy) return retry(lane, 1000, BUSY);
    recovered(lane);
    if (flight.command) lane.commands.shift();
    if (!lane.follows || (flight.signature === signature() && !hold)) apply(lane, flight, answer);
    // A timer lets the plots redraw first, so a slow machine is never sent more than it can show.
    setTimeout(pump);
  }

  function apply(lane, flight, answer) {
    Object.assign(lane, { answered: flight.signature, held: flight.hold });
    Object.assign(lane, { more: answer.more, stale: answer.stale, notices: answer.notices });
    if (answer.memo) lane.memo = answer.memo;
    // The leader has painted over whatever its followers drew.
    for (const other of lanes.values()) {
      if (other.follows === lane.name) Object.assign(other, { answered: null, notices: [] });
    }
    for (const [id, props] of Object.entries(answer.props)) {
      if (props.figure) fitType(props.figure.layout);
      dash_clientside.set_props(id, props);
    }
    for (const [id, text] of Object.entries(answer.texts)) {
      document.getElementById(id).textContent = text;
    }
    showProgress(lane, answer.progress);
    if (answer.download) mcrx.files.saveDownload(answer.download);
    if (answer.toast) mcrx.notices.toast(answer.toast);
    if (Object.keys(answer.changes).length) mcrx.state.set(answer.changes, { remember: true });
    showNotices();
  }

  /** Plots measure their type in pixels. Make it grow with the page's, as on a projector. */
  function fitType(layout) {
    const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
    for (const font of [layout.font, layout.xaxis?.title?.font, layout.yaxis?.title?.font]) {
      if (font?.size) font.size *= scale;
    }
    for (const side in layout.margin) layout.margin[side] *= scale;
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

  // Dash tells a page nothing about a callback that failed, so the requests are watched here.
  const plainFetch = window.fetch.bind(window);
  window.fetch = async (url, init) => {
    const name = /^{"output":"([\w-]+)-answer\.data"/.exec(init?.body)?.[1];
    if (!name) return plainFetch(url, init);
    const lane = lanes.get(name);
    const flight = lane.flight;
    try {
      const response = await plainFetch(url, init);
      if (response.status === 413) return tooLarge(lane);
      if (response.status !== 200) throw new Error(response.statusText);
      // Reading it here catches a reply that was cut off.
      return new Response(await response.blob(), response);
    } catch {
      if (lane.flight === flight) failed(lane);
      return new Response(null, { status: 204 });
    }
  };

  /** Asking again would not help, so this counts as an answer. */
  function tooLarge(lane) {
    const text = "That is more than the server accepts at once. Use a smaller file or fewer pins.";
    const nothing = { props: {}, texts: {}, changes: {}, progress: null, more: false, stale: true };
    const notices = [{ level: "alert", text }];
    receive({ ...nothing, lane: lane.name, serial: lane.flight?.serial, notices });
    return new Response(null, { status: 204 });
  }

  function start() {
    for (const lane of mcrx.config.lanes) {
      lanes.set(lane.name, { ...lane, memo: null, commands: [], notices: [], failures: 0 });
    }
    mcrx.state.subscribe(() => {
      showNotices();
      pump();
    });
  }

  return { start, receive, command, setHold };
})();
