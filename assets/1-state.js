/* The state of the page is one query string, mirrored in the address bar. */
"use strict";

window.mcrx = {
  config: null,
  /** The address of a path on the server, under its sub-path if it has one. */
  url(path) {
    const dash = JSON.parse(document.getElementById("_dash-config").textContent);
    return location.origin + dash.requests_pathname_prefix + path;
  },
};

mcrx.state = (() => {
  // Stands in for a layout that is too large for a link. The server explains it if it is shared.
  const LEFT_OUT = "too-large-for-a-link";
  // Safari refuses over 100 rewrites of the address in 10 s, and a drag would make more.
  const ADDRESS_BURST = 20;
  const ADDRESS_INTERVAL = 140;

  const listeners = [];
  let params = new URLSearchParams();
  let addressTimer = null;
  let credit = ADDRESS_BURST;
  let creditTime = 0;

  const encode = (text) =>
    encodeURIComponent(text.toWellFormed?.() ?? text).replace(/%2C|%3B/g, decodeURIComponent);
  const serialise = (pairs) => [...pairs].map((pair) => pair.map(encode).join("=")).join("&");

  function get(name) {
    const setting = mcrx.config.settings[name];
    const value = params.get(name) ?? setting?.default ?? "";
    // The server reports a word that is not a choice. Meanwhile the page needs one that is.
    if (!setting?.words) return value;
    return setting.words.includes(value.trim()) ? value.trim() : setting.default;
  }

  /** Whether the settings match {name: pattern} in full. */
  const matches = (condition) =>
    Object.entries(condition).every(([name, pattern]) =>
      new RegExp(`^(?:${pattern})$`, "s").test(get(name)),
    );

  /** Change some settings; null restores a default. `remember` lets the Back button undo it. */
  function set(changes, { remember = false } = {}) {
    if (remember) keepInHistory();
    const distribution = get("distribution");
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === mcrx.config.settings[name]?.default) params.delete(name);
      else params.set(name, value);
    }
    // Beside custom patches, a missing distribution would mean "custom".
    if (params.has("custom_patches") && !params.has("distribution")) {
      params.set("distribution", "distribution" in changes ? "even" : distribution);
    }
    changed({ names: Object.keys(changes) });
  }

  /** Replace all settings with those of a link, but for the theme and what `keep` names. */
  function open(query, keep = []) {
    keepInHistory();
    const kept = ["theme", ...keep].filter((name) => params.has(name));
    const values = kept.map((name) => [name, params.get(name)]);
    read(query);
    for (const [name, value] of values) params.set(name, value);
    changed({ replaced: true });
  }

  function read(query) {
    const pairs = [...new URLSearchParams(query)];
    params = new URLSearchParams(pairs.map(([name, value]) => [name.trim(), value]));
    if (params.has("custom_patches") && !params.has("distribution")) {
      params.set("distribution", "custom");
    }
  }

  /** Take the state from the address, or from its history entry if the address could not hold it. */
  function load() {
    read(history.state?.whole ?? location.search);
    changed({ replaced: true });
  }

  /** The query for a link, and whether it holds everything. */
  function link() {
    const pairs = [...params];
    const longestFirst = pairs.toSorted((a, b) => b[1].length - a[1].length);
    let whole = true;
    while (serialise(pairs).length > mcrx.config.linkLimit && longestFirst.length) {
      longestFirst.shift()[1] = LEFT_OUT;
      whole = false;
    }
    return { query: serialise(pairs), whole };
  }

  function writeAddress() {
    const { query, whole } = link();
    const entry = whole ? null : { whole: serialise(params) };
    if (whole && history.state === null && location.search.slice(1) === query) return;
    history.replaceState(entry, "", query ? `?${query}` : location.pathname);
  }

  function keepInHistory() {
    writeAddress();
    history.pushState(history.state, "", location.href);
  }

  /** Write the address at once, or shortly if it has been written a great deal of late. */
  function updateAddress() {
    const now = performance.now();
    credit = Math.min(ADDRESS_BURST, credit + (now - creditTime) / ADDRESS_INTERVAL);
    creditTime = now;
    if (credit >= 1) {
      credit -= 1;
      writeAddress();
    } else {
      addressTimer ??= setTimeout(() => {
        addressTimer = null;
        updateAddress();
      }, ADDRESS_INTERVAL);
    }
  }

  function changed(how = {}) {
    updateAddress();
    for (const listener of listeners) listener(how);
  }

  addEventListener("popstate", load);

  return {
    get,
    set,
    open,
    load,
    link,
    matches,
    writeAddress,
    raw: (name) => params.get(name),
    query: (without = []) => serialise([...params].filter(([name]) => !without.includes(name))),
    subscribe: (listener) => listeners.push(listener),
  };
})();
