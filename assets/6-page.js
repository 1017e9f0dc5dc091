/* The header's buttons, the theme and the camera, and the entry points that Dash calls. */
"use strict";

(() => {
  const { state, notices } = mcrx;
  const byId = (id) => document.getElementById(id);
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const TOO_LARGE = {
    level: "warning",
    text: "This layout is too large for a link, so the address leaves it out. Share the file.",
    cure: "Download the scenario",
    command: "actions:scenario",
  };

  function applyTheme(theme) {
    const dark = theme === "dark" || (theme !== "light" && systemDark.matches);
    document.documentElement.dataset.theme = dark ? "dark" : "light";
  }

  async function copyLink() {
    if (!state.link().whole) return notices.toast("Too large for a link. Download the scenario.");
    state.writeAddress();
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      // A page served over plain HTTP has no clipboard API.
      const box = Object.assign(document.createElement("textarea"), { value: location.href });
      document.body.append(box);
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      byId("copy-link").focus();
      if (!copied) return notices.toast("The browser refused. Copy the link from the address bar.");
    }
    notices.toast("Link copied");
  }

  function turned(change) {
    const eye = change?.["scene.camera"]?.eye;
    if (eye) state.set({ camera: [eye.x, eye.y, eye.z].map((c) => +c.toFixed(3)).join(",") });
  }

  /** Put the camera where the settings have it. */
  function aimCamera() {
    const plot = mcrx.plots.find("sphere");
    const [x, y, z] = state.get("camera").split(",").map(Number);
    if (!plot?.layout?.scene || !(Math.hypot(x, y, z) > 0)) return;
    Plotly.relayout(plot, { "scene.camera": { eye: { x, y, z } } });
  }

  /** The arrow keys turn the sphere, for those without a pointer. */
  function turnByKey(event) {
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    if (!step[event.key]) return;
    event.preventDefault();
    const [x, y, z] = state.get("camera").split(",").map(Number);
    const r = Math.hypot(x, y, z);
    const phi = Math.atan2(y, x) + 0.25 * step[event.key][0];
    const theta = Math.min(Math.max(Math.acos(z / r) + 0.25 * step[event.key][1], 0.05), 3.09);
    const across = r * Math.sin(theta);
    const eye = { x: across * Math.cos(phi), y: across * Math.sin(phi), z: r * Math.cos(theta) };
    turned({ "scene.camera": { eye } });
    aimCamera();
  }

  function closeMenus(except) {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu === except;
  }

  function start(config) {
    if (mcrx.config) return;
    mcrx.config = config;
    for (const part of [mcrx.lanes, mcrx.controls, mcrx.files]) part.start();
    let view = null;
    state.subscribe(({ replaced }) => {
      applyTheme(state.get("theme"));
      notices.show("link", state.link().whole ? [] : [TOO_LARGE]);
      if (replaced) aimCamera();
      if (state.get("view") !== view) document.querySelector("main").scrollTop = 0;
      view = state.get("view");
    });
    systemDark.addEventListener("change", () => applyTheme(state.get("theme")));

    byId("copy-link").addEventListener("click", copyLink);
    byId("reset").addEventListener("click", () => {
      state.open("", ["view"]);
      notices.toast("Reset. The browser's Back button undoes it.");
    });
    byId("theme-toggle").addEventListener("click", () => {
      state.set({ theme: document.documentElement.dataset.theme === "dark" ? "light" : "dark" });
    });
    byId("sheet-handle").addEventListener("click", ({ currentTarget: handle }) => {
      handle.ariaExpanded = handle.ariaExpanded !== "true";
    });
    const sphere = document.querySelector("#sphere-card .plot");
    Object.assign(sphere, { tabIndex: 0, role: "group", ariaLabel: "Receiver. Arrow keys turn it." });
    sphere.addEventListener("keydown", turnByKey);
    sphere.addEventListener("plotted", ({ target }) => target.on("plotly_relayout", turned));
    document.addEventListener("click", ({ target }) => {
      closeMenus(target.closest("summary")?.parentElement);
    });
    document.addEventListener("keydown", ({ key, target }) => {
      if (key !== "Escape") return;
      target.closest(".menu")?.querySelector("summary").focus();
      closeMenus();
    });
    state.load();
  }

  // Before anything is drawn, so that a dark page never flashes white.
  applyTheme(new URLSearchParams(location.search).get("theme"));

  const quietly = (act) => (...values) => void act(...values);
  window.dash_clientside ??= {};
  dash_clientside.mcrx = {
    start: quietly(start),
    uploaded: quietly(mcrx.files.uploaded),
  };
})();
