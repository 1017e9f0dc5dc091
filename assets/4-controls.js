/* Keeps the controls of layouts/widgets.py and the state in step. */
"use strict";

mcrx.controls = (() => {
  const { state } = mcrx;
  const all = (selector) => document.querySelectorAll(selector);
  // What each box holds, to tell a person's changes from the page's own.
  const held = new Map();
  // The settings on which it depends whether something is shown.
  let deciding;

  const textOf = (name) => state.raw(name) ?? mcrx.config.settings[name].default;
  const words = (name) => state.get(name).toUpperCase().split(",").map((word) => word.trim());

  /** The stop of a slider nearest to the value of its setting, if that is a number. */
  function nearestStop(name) {
    const text = textOf(name).replace(",", ".").replaceAll(" ", "");
    const value = text === "" ? -Infinity : Number(text);
    if (Number.isNaN(value)) return undefined;
    const { stops } = mcrx.config.settings[name];
    const above = stops.findIndex((stop) => stop >= value);
    if (above <= 0) return above === 0 ? 0 : stops.length - 1;
    return stops[above] - value < value - stops[above - 1] ? above : above - 1;
  }

  /** Set an input as typing would. React ignores a plain assignment, and `set_props` is slow. */
  function put(input, value) {
    if (held.get(input) === value) return;
    held.set(input, value);
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(input, value);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function placeSlider(name, { unit }) {
    const slider = document.querySelector(`#${name}-slider input`);
    const text = `${textOf(name) || "not set"} ${unit}`.trim();
    if (!slider || slider.ariaValueText === text) return;
    slider.ariaValueText = text;
    slider.value = nearestStop(name) ?? slider.value;
    slider.style.setProperty("--share", slider.value / slider.max);
  }

  function refresh({ names }) {
    const { settings } = mcrx.config;
    const onlySliders = names?.every((name) => settings[name]?.stops && !deciding.has(name));
    for (const name of onlySliders ? names : Object.keys(settings)) {
      const setting = settings[name];
      if (setting.box) put(document.getElementById(name), textOf(name));
      if (setting.stops) placeSlider(name, setting);
    }
    if (onlySliders) return;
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
  }

  /** Give a control its slider, which counts stops, and the ARIA that Dash's inputs do not take. */
  function complete(control) {
    const name = control.dataset.field;
    const { label, stops } = mcrx.config.settings[name];
    if (stops) {
      const slider = control.querySelector(".track").appendChild(document.createElement("input"));
      Object.assign(slider, { type: "range", max: stops.length - 1, role: "slider", ariaLabel: label });
      slider.addEventListener("input", () => change(name, String(stops[slider.value])));
    }
    for (const part of control.querySelectorAll("input, select")) {
      part.setAttribute("aria-describedby", `${name}-help`);
    }
  }

  function typed({ target: box }) {
    if (!held.has(box) || held.get(box) === box.value) return;
    held.set(box, box.value);
    change(box.id, box.value.trim());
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
    all(".control").forEach(complete);
    const conditions = [...all("[data-when]")].flatMap((element) => JSON.parse(element.dataset.when));
    deciding = new Set(conditions.flatMap(Object.keys));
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
    document.addEventListener("focusout", typed);
    document.addEventListener("keydown", (event) => event.key === "Enter" && typed(event));
  }

  return { start };
})();
