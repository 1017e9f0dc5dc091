/** @file Sends the file chosen with a button of layouts/components/uploads.py, or dropped. */

import { all, byId, create } from "./dom.mjs";
import { sendCommand } from "./lanes.mjs";
import { onView } from "./views.mjs";

/** @type {(file: File) => Promise<string | null>} Null if the file cannot be read. */
function inBase64(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    const content = () => String(reader.result).split("base64,")[1] ?? "";
    reader.onloadend = () => resolve(reader.error ? null : content());
    reader.readAsDataURL(file);
  });
}

/**
 * A file over the limit goes without its content, and the server says what is wrong. If it goes
 * whole, the button gets an "uploaded" event with the payload.
 * @type {(button: any, file?: File) => Promise<void>}
 */
async function upload(button, file) {
  if (!file) return;
  const content = file.size > Number(button.dataset.maxBytes) ? null : await inBase64(file);
  const payload = { name: file.name, size: file.size, content };
  if (content !== null) button.dispatchEvent(new CustomEvent("uploaded", { detail: payload }));
  sendCommand(button.dataset.upload, payload);
}

/** @param {HTMLElement} part Of the page. */
function equip(part) {
  for (const button of all("[data-upload]", part)) {
    // Dash has no plain file input.
    const input = create("input", null, { type: "file", hidden: true });
    button.after(input);
    button.addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      upload(button, input.files?.[0]);
      input.value = ""; // so that choosing the same file again is noticed
    });
    const zone = button.dataset.drop ? byId(button.dataset.drop) : null;
    zone?.addEventListener("dragover", (event) => event.preventDefault());
    zone?.addEventListener("drop", (event) => {
      event.preventDefault();
      upload(button, event.dataTransfer?.files[0]);
    });
  }
}

export function startUploads() {
  equip(all("header")[0]);
  onView(equip);
}
