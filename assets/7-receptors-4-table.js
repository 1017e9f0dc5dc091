/* The table of patches. Only one page of it exists at a time, however many patches there are. */
"use strict";

mcrx.map.onStart(() => {
  const { map, patches } = mcrx;
  const PAGE = 20;
  const DEGREE = Math.PI / 180;
  const [body, pager, complaint] = ["rows", "pager", "complaint"].map((part) =>
    document.getElementById(`patch-${part}`),
  );
  const digits = (value, count) => String(Number(value.toPrecision(count)));
  const degrees = (angle) => (angle / DEGREE).toFixed(2);
  const diameter = () => 2 * patches.receiverRadius();
  const sizeFrom = (share) => share >= 1e-12 && share < 1 && { share: digits(share, 7) };

  // `read` gives the patch's new texts, or false if the value is not what `wanted` says.
  const COLUMNS = [
    {
      name: "θ",
      show: (patch) => degrees(patch.theta),
      read: (value) => value >= 0 && value <= 180 && { theta: map.short(value * DEGREE, 5) },
      wanted: () => "degrees from 0 to 180",
    },
    {
      name: "φ",
      show: (patch) => degrees(map.turned(patch.phi)),
      read: (value) => Math.abs(value) <= 360 && { phi: map.short(map.turned(value * DEGREE), 5) },
      wanted: () => "degrees from −360 to 360",
    },
    {
      name: "Area",
      show: (patch) => digits(100 * patch.share, 4),
      read: (value) => sizeFrom(value / 100),
      wanted: () => "a percentage from 1e-10 to below 100",
    },
    {
      name: "Radius",
      show: (patch) => digits(diameter() * Math.sqrt(patch.share), 4),
      read: (value) => value > 0 && sizeFrom((value / diameter()) ** 2),
      wanted: () => `µm from ${digits(1e-6 * diameter(), 3)} to below ${diameter()}`,
    },
  ];
  let first = 0;
  let followed = null;

  function element(tag, parent, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function iconButton(parent, icon, onclick, properties = {}) {
    const button = element("button", parent, { onclick, ...properties });
    element("span", button, { className: `icon icon-${icon}` });
    return button;
  }

  const lines = Array.from({ length: PAGE }, (_, offset) => {
    const row = element("tr", body, { hidden: true });
    const label = element("th", row, { scope: "row" });
    const boxes = COLUMNS.map((column) => {
      const box = element("input", element("td", row), { spellcheck: false, autocomplete: "off" });
      box.addEventListener("change", () => enter(first + offset, column, box));
      box.addEventListener("keydown", (event) => travel(event, offset, column));
      return box;
    });
    const remove = iconButton(element("td", row), "close", () => {
      patches.remove(first + offset);
      if (row.hidden) lines[offset - 1].remove.focus();
    });
    for (const type of ["focusin", "pointerdown"]) {
      row.addEventListener(type, () => patches.choose(first + offset));
    }
    return { row, label, boxes, remove };
  });

  const toOverlap = element("button", pager, { textContent: "Next overlap", onclick: nextOverlap });
  const back = iconButton(pager, "chevron back", () => turnTo(first - PAGE));
  const pageBox = element("input", pager, { ariaLabel: "Page", inputMode: "numeric" });
  const pages = element("span", pager, { className: "muted" });
  const forth = iconButton(pager, "chevron forth", () => turnTo(first + PAGE));
  Object.assign(back, { ariaLabel: "Previous page" });
  Object.assign(forth, { ariaLabel: "Next page" });
  pageBox.addEventListener("change", () => {
    const [page, last] = [Number(pageBox.value), Math.ceil(patches.count() / PAGE)];
    const exists = Number.isInteger(page) && page >= 1 && page <= last;
    if (!exists) mcrx.notices.toast(`The pages run from 1 to ${last}.`);
    turnTo(exists ? (page - 1) * PAGE : first);
  });

  function turnTo(index) {
    first = index;
    render();
  }

  function nextOverlap() {
    const all = Object.keys(patches.overlaps()).map(Number);
    patches.choose(all.find((index) => index > (patches.chosen() ?? -1)) ?? all[0]);
  }

  function enter(index, column, box) {
    const text = box.value.trim().replace("−", "-").replace(",", ".");
    const texts = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && column.read(Number(text));
    box.ariaInvalid = !texts;
    complaint.textContent = texts
      ? ""
      : `${column.name} of patch ${index + 1} cannot be “${box.value.slice(0, 20)}”. ` +
        `Use ${column.wanted()}. The patch has not changed.`;
    if (texts) patches.edit(index, texts);
  }

  /** The up and down keys go along a column, and Escape takes back what was typed. */
  function travel(event, offset, column) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const line = lines[offset + step];
    if (line && !line.row.hidden) {
      event.preventDefault();
      line.boxes[COLUMNS.indexOf(column)].focus();
    }
    if (event.key === "Escape") put(event.target, column.show(patches.get(first + offset)), true);
  }

  /** A box keeps what is being typed until the value behind it changes. */
  function put(box, text, force = false) {
    if (box.dataset.shown === box.ariaLabel + text && !force) return;
    if (box.ariaInvalid === "true") complaint.textContent = "";
    Object.assign(box, { value: text, ariaInvalid: false });
    box.dataset.shown = box.ariaLabel + text;
  }

  function render() {
    const [count, chosen, overlaps] = [patches.count(), patches.chosen(), patches.overlaps()];
    if (chosen !== followed && chosen !== null) first = chosen - (chosen % PAGE);
    followed = chosen;
    const last = Math.max(Math.ceil(count / PAGE), 1);
    first = Math.min(first, (last - 1) * PAGE);
    lines.forEach(({ row, label, boxes, remove }, offset) => {
      const index = first + offset;
      row.hidden = index >= count;
      if (row.hidden) return;
      const clash = index in overlaps;
      row.classList.toggle("chosen", index === chosen);
      row.classList.toggle("overlapping", clash);
      label.textContent = index + 1;
      if (clash) element("small", label, { textContent: ` hits ${overlaps[index] + 1}` });
      remove.ariaLabel = remove.title = `Delete patch ${index + 1}`;
      COLUMNS.forEach((column, i) => {
        boxes[i].ariaLabel = `${column.name} of patch ${index + 1}`;
        put(boxes[i], column.show(patches.get(index)));
      });
    });
    pager.hidden = last === 1;
    toOverlap.hidden = !Object.keys(overlaps).length;
    pageBox.value = first / PAGE + 1;
    pages.textContent = `of ${last}`;
    back.disabled = first === 0;
    forth.disabled = first + PAGE >= count;
  }

  patches.subscribe(render);
  render();
});
