/* Keeps the controls of layouts/widgets.py and the state in step. */
"use strict";

mcrx.controls = (() => {
  const { state } = mcrx;
  const all = (selector) => document.querySelectorAll(selector);
  // What each box and slider holds, so that only real changes are sent to Dash.
  const held = new Map();

  const textOf = (name) => state.raw(name) ?? mcrx.config.settings[name].default;
  const words = (name) => state.get(name).toUpperCase().split(",").map((word) => word.trim());

  /** The stop of a slider nearest to the value of its setting, if that is a number. */
  function nearestStop(name) {
    const text = textOf(name).replace(",", ".").replaceAll(" ", "");
    const value = text === "" ? -Infinity : Number(text);
    if (Number.isNaN(value)) return held.get(`${name}-slider`);
    const { stops } = mcrx.config.settings[name];
    const above = stops.findIndex((stop) => stop >= value);
    if (above <= 0) return above === 0 ? 0 : stops.length - 1;
    return stops[above] - value < value - stops[above - 1] ? above : above - 1;
  }

  function put(id, value) {
    if (held.get(id) === value || value === undefined) return;
    held.set(id, value);
    dash_clientside.set_props(id, { value });
  }

  function refresh() {
    for (const [name, setting] of Object.entries(mcrx.config.settings)) {
      if (setting.box) put(name, textOf(name));
      if (setting.slider) put(`${name}-slider`, nearestStop(name));
    }
    for (const select of all("select[data-key]")) select.value = state.get(select.dataset.key);
    for (const button of all("[data-pressed]")) {
      const name = button.dataset.pressed;
      button.ariaPressed = JSON.parse(button.dataset.set)[name] === state.get(name);
    }
    for (const button of all("[data-toggle]")) {
      button.ariaPressed = words(button.dataset.key).includes(button.dataset.toggle);
    }
    for (const element of all("[data-when]")) {
      const hidden = !JSON.parse(element.dataset.when).some(state.matches);
      if (element.hidden !== hidden) element.hidden = hidden;
    }
    describe();
  }

  /** Dash's controls take no ARIA attributes, and a slider knows only its position. */
  function describe() {
    for (const control of all(".control")) {
      const name = control.dataset.field;
      const { label, unit } = mcrx.config.settings[name];
      for (const part of control.querySelectorAll("input, select, [role=slider]")) {
        part.setAttribute("aria-describedby", `${name}-help`);
      }
      const thumb = control.querySelector("[role=slider]");
      thumb?.setAttribute("aria-label", label);
      thumb?.setAttribute("aria-valuetext", `${textOf(name) || "not set"} ${unit}`.trim());
    }
    for (const input of all("input[type=file]")) input.ariaLabel = "File";
  }

  /** The value that a person has just given a control, or undefined for an echo of `put`. */
  function entered() {
    const [{ prop_id: property, value }] = dash_clientside.callback_context.triggered;
    const id = property.replace(/\.value$/, "");
    if (held.get(id) === value) return {};
    held.set(id, value);
    return { id, value };
  }

  function typed() {
    const { id, value } = entered();
    if (id) change(id, String(value ?? "").trim());
  }

  function slid() {
    const { id, value } = entered();
    const name = id?.replace(/-slider$/, "");
    if (name) change(name, String(mcrx.config.settings[name].stops[value]));
  }

  function change(name, value, resets = []) {
    if (name === "distribution" && value === "custom" && !state.raw("custom_patches")) {
      return mcrx.lanes.command("actions:customise");
    }
    const changes = { ...Object.fromEntries(resets.map((key) => [key, null])), [name]: value };
    // A direction needs both angles, so they come and go together.
    const partner = { tx_theta: "tx_phi", tx_phi: "tx_theta" }[name];
    if (partner && value === "") changes[partner] = null;
    else if (partner && !state.get(partner)) {
      Object.assign(changes, { [partner]: partner === "tx_phi" ? "0" : "1.57", show_tx: "yes" });
    }
    state.set(changes);
  }

  function toggle({ key, toggle: word }) {
    const chosen = mcrx.config.settings[key].default
      .split(",")
      .filter((other) => words(key).includes(other) !== (other === word));
    if (chosen.length) state.set({ [key]: chosen.join(",") });
    else mcrx.notices.toast("At least one must stay on.");
  }

  function clicked(event) {
    const target = event.target.closest("[data-set], [data-toggle], [data-command], [data-open]");
    if (!target) return;
    const data = target.dataset;
    if ("switch" in data && target.ariaPressed === "true") state.set({ [data.pressed]: null });
    else if (data.set) state.set(JSON.parse(data.set));
    else if (data.toggle) toggle(data);
    else if (data.command) mcrx.lanes.command(data.command, JSON.parse(data.payload ?? "null"));
    else if (!event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      state.open(target.search);
    }
  }

  function start() {
    for (const [name, setting] of Object.entries(mcrx.config.settings)) {
      held.set(name, setting.default);
      if (setting.slider) held.set(`${name}-slider`, nearestStop(name));
    }
    state.subscribe(refresh);
    document.addEventListener("click", clicked);
    document.addEventListener("change", ({ target }) => {
      if (!target.matches("select[data-key]")) return;
      change(target.dataset.key, target.value, JSON.parse(target.dataset.resets ?? "[]"));
    });
    const grabbed = ({ target }) => target.closest(".track") && mcrx.lanes.setHold(true);
    document.addEventListener("pointerdown", grabbed, true);
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, () => mcrx.lanes.setHold(false), true);
    }
    // Sliders load after the rest of the page.
    const options = { childList: true, subtree: true };
    new MutationObserver(describe).observe(document.getElementById("parameters"), options);
  }

  return { start, typed, slid };
})();
