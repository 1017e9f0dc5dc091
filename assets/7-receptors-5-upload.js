/* Uploading a layout. The file stays here, and goes to the server again with each correction. */
"use strict";

mcrx.map.onStart(() => {
  const [button, account, map] = ["upload", "reading", "map-card"].map((part) =>
    document.getElementById(`patch-${part}`),
  );
  // These decide what the columns are, so roles chosen before them no longer apply.
  const RESHAPING = ["sheet", "separator", "encoding"];
  let upload = null;
  let focused = "";

  const complain = (text) => mcrx.notices.show("upload", text ? [{ level: "alert", text }] : []);
  const send = () => mcrx.lanes.command("patch-files:read", structuredClone(upload));

  function take(file) {
    if (!file) return;
    const megabytes = (bytes) => `${Number((bytes / 2 ** 20).toPrecision(3))} MB`;
    const limit = Number(button.dataset.maxBytes);
    if (file.size > limit) {
      return complain(
        `${file.name} is ${megabytes(file.size)}, over the limit of ${megabytes(limit)}. ` +
          "Keep only the columns with the positions and sizes.",
      );
    }
    const reader = new FileReader();
    reader.onerror = () => complain(`${file.name} could not be opened. Choose it again.`);
    reader.onload = () => {
      complain("");
      const content = reader.result.split("base64,")[1] ?? "";
      upload = { name: file.name, content, corrections: {} };
      focused = "#patch-reading-close";
      send();
    };
    reader.readAsDataURL(file);
  }

  /** The role of every column. Giving one a role that another has swaps the two. */
  function roles(select) {
    const boxes = [...account.querySelectorAll("[data-column]")];
    const rival = boxes.find((box) => box !== select && box.value === select.value);
    if (rival && !["", "ignore"].includes(select.value)) rival.value = select.dataset.before ?? "";
    return boxes.map((box) => box.value || "ignore");
  }

  function correct({ target: select }) {
    const { read: name, column } = select.dataset;
    if (RESHAPING.includes(name)) delete upload.corrections.columns;
    if (name === "sheet") delete upload.corrections.first_row;
    upload.corrections[name] = name === "columns" ? roles(select) : select.value || null;
    focused = column ? `[data-column="${column}"]` : `[data-read="${name}"]`;
    send();
  }

  button.addEventListener("click", () => {
    const picker = Object.assign(document.createElement("input"), { type: "file" });
    picker.addEventListener("change", () => take(picker.files[0]));
    picker.click();
  });
  map.addEventListener("dragover", (event) => event.preventDefault());
  map.addEventListener("drop", (event) => {
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
  account.addEventListener("change", correct);
  account.addEventListener("click", ({ target }) => {
    if (!target.closest("#patch-reading-close")) return;
    dash_clientside.set_props("patch-reading", { children: null });
    button.focus();
  });
  // Each answer replaces the boxes, and would take the keyboard's place with them.
  new MutationObserver(() => {
    for (const box of account.querySelectorAll("[data-column]")) box.dataset.before = box.value;
    if (focused) account.querySelector(focused)?.focus();
  }).observe(account, { childList: true, subtree: true });
});
