/* Alerts, warnings and toasts. Whatever they quote is set as text, never as markup. */
"use strict";

mcrx.notices = (() => {
  const bySource = new Map();
  const shown = { alerts: "", warnings: "" };
  let toastTimer = null;

  function element(notice) {
    const box = document.createElement("div");
    box.className = `notice ${notice.level}`;
    if (notice.level === "alert") box.setAttribute("role", "alert");
    const text = document.createElement("p");
    text.textContent = notice.text;
    box.append(text);
    if (notice.cure) {
      const button = document.createElement("button");
      button.textContent = notice.cure;
      if (notice.command) button.dataset.command = notice.command;
      else button.dataset.set = JSON.stringify(notice.changes);
      box.append(button);
    }
    return box;
  }

  function render() {
    const unique = new Map([...bySource.values()].flat().map((notice) => [notice.text, notice]));
    const all = [...unique.values()];
    for (const [id, level] of [["alerts", "alert"], ["warnings", "warning"]]) {
      const notices = all.filter((notice) => notice.level === level);
      // Left alone when nothing changed, or a screen reader would repeat it.
      if (JSON.stringify(notices) === shown[id]) continue;
      shown[id] = JSON.stringify(notices);
      document.getElementById(id).replaceChildren(...notices.map(element));
      if (level === "alert") markInvalid(notices.map((notice) => notice.field));
    }
  }

  function markInvalid(fields) {
    for (const control of document.querySelectorAll("[data-field]")) {
      const invalid = fields.includes(control.dataset.field);
      control.classList.toggle("invalid", invalid);
      control.querySelector("input, select")?.setAttribute("aria-invalid", invalid);
      if (invalid) control.closest(".fold")?.setAttribute("open", "");
    }
  }

  /** Replace the notices that come from `source`. */
  function show(source, notices) {
    bySource.set(source, notices);
    render();
  }

  function toast(text) {
    const box = document.getElementById("toast");
    box.textContent = text;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (box.textContent = ""), 3500);
  }

  return { show, toast };
})();
