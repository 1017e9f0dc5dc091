/* Plays the paths that layouts/simulate/film.py sends, and only while they are in sight. */
"use strict";

(() => {
  const STATES = ["unreleased", "free", "absorbed", "degraded"];
  const FRAMES_A_SECOND = 15;
  const REST = 30; // frames for which the end is held, before it starts over
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const byId = (id) => document.getElementById(id);

  let canvas, scrubber, film, view, paint, request, before;
  let frame = 0;
  let playing = !calm.matches;
  let inSight = false;

  function write(id, text) {
    const element = byId(id);
    if (element.textContent !== text) element.textContent = text;
  }

  function draw() {
    if (!film || !canvas.clientWidth) return;
    if (!paint) {
      canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
      canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
      paint = mcrx.scene.prepare(canvas, film, view);
    }
    const shown = Math.min(frame, film.times.length - 1);
    const k = Math.floor(shown);
    paint(shown);
    STATES.forEach((name, state) => {
      write(`film-${name}`, String(film.states[k].filter((s) => s === state).length));
    });
    const digits = Math.max(0, 2 - Math.floor(Math.log10(film.times.at(-1))));
    const time = `${film.times[k].toFixed(digits)} s`;
    write("film-time", time);
    if (scrubber.ariaValueText !== time) Object.assign(scrubber, { value: k, ariaValueText: time });
  }

  function tick(now) {
    request = null;
    if (playing && film && before) {
      // After a stall it carries on from where it was, and does not leap.
      frame += (Math.min(now - before, 100) / 1000) * FRAMES_A_SECOND;
      frame %= film.times.length + REST;
    }
    before = null;
    draw();
    if (playing && film && inSight) {
      before = now;
      wake();
    }
  }

  function wake() {
    request ??= requestAnimationFrame(tick);
  }

  function repaint() {
    paint = null;
    wake();
  }

  function play(on) {
    playing = on;
    write("film-play", on ? "Pause" : "Play");
    wake();
  }

  function load() {
    film = JSON.parse(byId("film-data").textContent);
    if (!film) {
      canvas.width = 0;
      for (const name of [...STATES, "time"]) write(`film-${name}`, "");
      return;
    }
    view = mcrx.scene.bestView(film);
    scrubber.max = film.times.length - 1;
    // A still from the middle shows more than the first frame does.
    frame = playing ? 0 : Math.floor(film.times.length / 2);
    repaint();
  }

  function turn(yaw, roll) {
    if (!film) return;
    view = { yaw: view.yaw + yaw, roll: view.roll + roll * Math.sign(Math.cos(view.yaw)) };
    repaint();
  }

  function listenForTurns() {
    let held = null;
    canvas.addEventListener("pointerdown", (event) => {
      held = event;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("lostpointercapture", () => (held = null));
    canvas.addEventListener("pointermove", (event) => {
      if (!held) return;
      turn((event.clientX - held.clientX) / 150, (event.clientY - held.clientY) / 150);
      held = event;
    });
    canvas.addEventListener("keydown", (event) => {
      const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
      if (!steps[event.key]) return;
      event.preventDefault();
      turn(...steps[event.key].map((step) => 0.2 * step));
    });
  }

  function start() {
    canvas = byId("film");
    // Dash has no plain range input, and its slider is too slow to move on every frame.
    scrubber = Object.assign(document.createElement("input"), { type: "range", value: 0 });
    Object.assign(scrubber, { id: "film-scrubber", ariaLabel: "Time in the animation" });
    byId("film-play").after(scrubber);
    scrubber.addEventListener("input", () => {
      frame = scrubber.valueAsNumber;
      play(false);
    });
    byId("film-play").addEventListener("click", () => play(!playing));
    calm.addEventListener("change", () => calm.matches && play(false));
    listenForTurns();
    new MutationObserver(load).observe(byId("film-data"), { childList: true });
    new MutationObserver(repaint).observe(document.documentElement, { attributeFilter: ["data-theme"] });
    new ResizeObserver(repaint).observe(canvas);
    new IntersectionObserver((entries) => {
      inSight = entries.at(-1).isIntersecting;
      wake();
    }).observe(canvas);
    play(playing);
  }

  mcrx.state.subscribe(() => canvas ?? start());
})();
