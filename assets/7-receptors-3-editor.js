/* Editing patches on the map, by pointer and by key. */
"use strict";

mcrx.map.onStart(() => {
  const { state, map, patches } = mcrx;
  const layer = map.layer("patch-map-layer");
  const [drawBody, drawRim, drawHalo, drawHandle] = ["body", "rim", "halo", "handle"].map(layer.path);
  const spoken = document.getElementById("patch-spoken");
  const REACH = { mouse: 7, touch: 20 }; // pixels by which a press may miss
  const HANDLE_GAP = 16; // pixels from a tiny patch, so that both can be grabbed
  const LIVE_UP_TO = 500; // patches; with more, the server hears of a drag only at its end
  const WAIT = { rest: 90, longest: 600 }; // ms
  const SHARES = [1e-9, 0.99];
  let drag = null;
  let lastKey = { what: "", time: 0 };

  const pixels = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) * layer.pixelsPerUnit();
  const shareText = (share) =>
    String(Number(Math.min(Math.max(share, SHARES[0]), SHARES[1]).toPrecision(3)));
  const placeTexts = ({ theta, phi }) => ({ theta: map.short(theta, 3), phi: map.short(phi, 3) });

  /** Where the handle is: on the rim, on the side towards the middle of the map. */
  function handleOf(patch) {
    const least = (HANDLE_GAP / layer.pixelsPerUnit()) * (Math.PI / 2);
    const bearing = Math.sin(patch.phi) > 1e-3 ? -Math.PI / 2 : Math.PI / 2;
    return map.project(map.away(patch, Math.max(patch.alpha, least), bearing));
  }

  function draw() {
    const index = patches.chosen();
    const patch = drag?.preview ?? (index === null ? null : patches.get(index));
    const drawable = patch && Number.isFinite(patch.alpha + patch.theta + patch.phi);
    const shown = drawable && layer.box.offsetWidth;
    const dot = shown ? `M${handleOf(patch)}h0` : "";
    const rim = shown ? map.rim(patch, Math.max(patch.alpha, 0.02)) : "";
    // Only a rim in one piece encloses its cap, and only if the cap is the smaller side.
    drawBody(drag?.preview && rim.lastIndexOf("M") === 0 && patch.alpha < 1.5 ? rim : "");
    drawRim(rim);
    drawHalo(dot);
    drawHandle(dot);
  }

  /** What is under the pointer: {index, resizing}, or null. */
  function target(event) {
    const point = layer.point(event);
    const reach = REACH[event.pointerType] ?? REACH.mouse;
    const index = patches.chosen();
    if (index !== null) {
      const patch = patches.get(index);
      const toHandle = pixels(point, handleOf(patch));
      if (toHandle < Math.min(reach + 2, pixels(point, map.project(patch)))) {
        return { index, resizing: true };
      }
    }
    const at = map.unproject(point);
    let best = { index: null, gap: Infinity };
    for (let i = 0; i < patches.count(); i++) {
      const patch = patches.get(i);
      const apart = map.apart(at, patch);
      // Where patches lie on each other, the smallest is the one that is hard to reach.
      const gap = apart < patch.alpha ? -1 / patch.alpha : apart - patch.alpha;
      if (gap < best.gap) best = { index: i, gap };
    }
    const near = best.gap < (reach / layer.pixelsPerUnit()) * (Math.PI / 2);
    const onMap = Math.hypot(point[0] / 2, point[1]) < 1.05;
    return near && onMap ? { index: best.index, resizing: false } : null;
  }

  function press(event) {
    if (event.button || !event.isPrimary) return;
    const hit = target(event);
    if (!hit) return patches.choose(null);
    const [patch, start] = [patches.get(hit.index), layer.point(event)];
    drag = { ...hit, patch, start, centre: map.project(patch), remembered: false };
    patches.choose(hit.index);
    layer.box.setPointerCapture(event.pointerId);
  }

  function move(event) {
    if (!drag) {
      const hit = event.pointerType === "mouse" && target(event);
      layer.box.style.cursor = hit ? (hit.resizing ? "ew-resize" : "grab") : "";
      return;
    }
    const point = layer.point(event);
    const { patch, start, centre } = drag;
    if (!event.isPrimary || (!drag.preview && pixels(point, start) < 3)) return;
    if (drag.resizing) {
      const [from, to] = [start, point].map((p) => map.apart(patch, map.unproject(p)));
      const alpha = Math.min((patch.alpha * to) / from, Math.PI);
      drag.preview = { ...patch, alpha };
      drag.texts = { share: shareText(Math.sin(alpha / 2) ** 2) };
    } else {
      const place = map.unproject(centre.map((c, axis) => c + point[axis] - start[axis]));
      drag.preview = { ...patch, ...place };
      drag.texts = placeTexts(place);
    }
    draw();
    if (patches.count() <= LIVE_UP_TO) commitSoon();
  }

  /** Each answer holds the page up for a moment, so ask when the pointer rests, or now and then. */
  function commitSoon() {
    drag.waitingSince ??= performance.now();
    clearTimeout(drag.timer);
    const left = drag.waitingSince + WAIT.longest - performance.now();
    drag.timer = setTimeout(() => {
      drag.waitingSince = null;
      mcrx.lanes.setHold(true);
      commit();
    }, Math.min(WAIT.rest, left));
  }

  /** A whole drag is one step for the Back button. */
  function commit() {
    if (drag.index >= patches.count()) return;
    const before = state.query();
    patches.edit(drag.index, drag.texts, !drag.remembered);
    drag.remembered ||= state.query() !== before;
  }

  function release() {
    if (!drag) return;
    clearTimeout(drag.timer);
    if (drag.texts) commit();
    drag = null;
    draw();
    follow();
  }

  /** Show the chosen patch on the sphere and tell a screen reader, once it has come to rest. */
  function follow() {
    if (drag || patches.chosen() === null) return;
    const patch = patches.get(patches.chosen());
    const [theta, phi] = [patch.theta, map.turned(patch.phi)].map((a) => (a * 180) / Math.PI);
    const words =
      `Patch ${patches.chosen() + 1}: θ ${theta.toFixed(1)}°, φ ${phi.toFixed(1)}°, ` +
      `${(100 * patch.share).toPrecision(3)} % of the surface`;
    if (spoken.textContent === words) return;
    spoken.textContent = words;
    // Later, so that the change of camera does not interrupt the change that led to it.
    setTimeout(face, 0, patch);
  }

  /** Turn the sphere if the patch is out of sight there. */
  function face(patch) {
    const plot = mcrx.plots.find("patch-sphere");
    const eye = plot?.layout?.scene?.camera.eye;
    if (!eye || !layer.box.offsetWidth) return;
    const r = Math.hypot(eye.x, eye.y, eye.z);
    const seenFrom = { theta: Math.acos(eye.z / r), phi: Math.atan2(eye.y, eye.x) };
    if (!(map.apart(patch, seenFrom) > 0.9)) return;
    const theta = Math.min(Math.max(patch.theta, 0.3), Math.PI - 0.3);
    const across = r * Math.sin(theta);
    const [x, y] = [across * Math.cos(patch.phi), across * Math.sin(patch.phi)];
    Plotly.relayout(plot, { "scene.camera": { eye: { x, y, z: r * Math.cos(theta) } } });
  }

  /** Edit by key. A run of the same kind of key is one step for the Back button. */
  function nudge(index, texts) {
    const [what, time] = [`${index} ${Object.keys(texts)}`, performance.now()];
    patches.edit(index, texts, what !== lastKey.what || time - lastKey.time > 1000);
    lastKey = { what, time };
  }

  function key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || drag) return;
    const [index, count] = [patches.chosen(), patches.count()];
    const turn = { PageDown: 1, "]": 1, PageUp: -1, "[": -1 }[event.key];
    const growth = { "+": 1.2, "=": 1.2, "-": 1 / 1.2, _: 1 / 1.2 }[event.key];
    if (event.key === "Enter" || event.key === "Insert") mcrx.lanes.command("patches:add");
    else if (event.key === "Escape") patches.choose(null);
    else if (!count) return;
    else if (index === null && (turn || event.key.startsWith("Arrow"))) patches.choose(0);
    else if (index === null) return;
    else if (turn) patches.choose((index + turn + count) % count);
    else if (growth) nudge(index, { share: shareText(growth * patches.get(index).share) });
    else if (event.key === "Delete" || event.key === "Backspace") patches.remove(index);
    else if (event.key.startsWith("Arrow")) {
      const { theta, phi } = placeTexts(map.stepped(patches.get(index), event, 1));
      nudge(index, /Up|Down/.test(event.key) ? { theta } : { phi });
    } else return;
    event.preventDefault();
  }

  const on = (type, listener) => layer.box.addEventListener(type, listener, { passive: false });
  on("pointerdown", press);
  on("pointermove", move);
  on("pointerup", release);
  on("pointercancel", release);
  // A finger on a patch drags it. Anywhere else it still scrolls the page.
  on("touchstart", (event) => drag && event.preventDefault());
  on("keydown", key);
  on("dblclick", (event) => {
    const at = map.unproject(layer.point(event));
    if (at.inside && !target(event)) patches.add(at);
  });
  patches.subscribe(draw);
  patches.subscribe(follow);
  document.getElementById("patch-optimise").addEventListener("click", () => {
    document.getElementById("patch-note").textContent = "Optimising…";
  });
  new ResizeObserver(draw).observe(layer.box);
});
