/* The patches being edited, and which is chosen. An edit rewrites `custom_patches` in the link. */
"use strict";

mcrx.patches = (() => {
  const { state, map } = mcrx;
  const MAX_PATCHES = 10_000;
  const listeners = [];
  // From callbacks/receptors/edit.py. `rows` stands in for a layout that the server generates.
  let drawn = { rows: null, free: null, overlaps: {}, r_R: 1 };
  let text = null;
  let rows = []; // of texts [θ, φ, share], so that what is not edited keeps every digit
  let chosen = null;

  const notify = () => listeners.forEach((listener) => listener());

  function refresh() {
    const custom = state.get("distribution") === "custom";
    const now = custom ? state.get("custom_patches") : (drawn.rows ?? text ?? "");
    if (now === text) return false;
    const before = rows.length;
    text = now;
    rows = text.split(";").filter((row) => row.trim());
    rows = rows.map((row) => row.split(",").map((cell) => cell.trim()));
    if (!rows.every((row) => row.length === 3)) rows = [];
    if (custom && before && rows.length === before + 1) chosen = before;
    if (chosen >= rows.length || Math.abs(rows.length - before) > 1) chosen = null;
    return true;
  }

  function get(index) {
    const [theta, phi, size] = rows[index];
    const share = size === "auto" ? (drawn.free ?? 0) : Number(size);
    return { theta: +theta, phi: +phi, share, alpha: 2 * Math.asin(Math.sqrt(share)) };
  }

  function write(edited, remember) {
    const custom_patches = edited.map((row) => `${row};`).join("");
    if (custom_patches !== text) state.set({ custom_patches, distribution: "custom" }, { remember });
  }

  /** The rows with every size stated. Otherwise a change to one would resize the others. */
  const sized = () => rows.map((row, index) => (row[2] === "auto" ? row.with(2, get(index).share) : row));

  /** Give a patch some of `theta`, `phi` and `share`, as texts. Back undoes what is remembered. */
  function edit(index, { theta, phi, share }, remember = true) {
    const base = share === undefined ? rows : sized();
    const row = [theta, phi, share].map((cell, column) => cell ?? base[index][column]);
    write(base.with(index, row), remember);
  }

  function add({ theta, phi }) {
    if (rows.length >= MAX_PATCHES) return mcrx.notices.toast("10,000 patches are the most.");
    const base = sized();
    const share = base[chosen ?? base.length - 1]?.[2] ?? 0.01;
    write([...base, [map.short(theta, 3), map.short(phi, 3), share]], true);
    choose(rows.length - 1);
  }

  function remove(index) {
    if (rows.length === 1) return mcrx.notices.toast("A receiver needs at least one patch.");
    const kept = sized().toSpliced(index, 1);
    chosen = Math.min(index, kept.length - 1);
    write(kept, true);
  }

  function choose(index) {
    if (index === chosen) return;
    chosen = index;
    notify();
  }

  map.onStart(() => {
    const data = document.getElementById("patch-data");
    new MutationObserver(() => {
      const fresh = JSON.parse(data.textContent);
      // An undo may bring back rows without a size before the server says again what it is.
      drawn = { ...fresh, free: fresh.free ?? drawn.free };
      refresh();
      notify();
    }).observe(data, { childList: true });
  });
  state.subscribe(() => refresh() && notify());

  return {
    get,
    edit,
    add,
    remove,
    choose,
    count: () => rows.length,
    chosen: () => chosen,
    overlaps: () => drawn.overlaps,
    receiverRadius: () => drawn.r_R,
    subscribe: (listener) => listeners.push(listener),
  };
})();
