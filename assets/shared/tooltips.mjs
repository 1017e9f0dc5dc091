/** @file Shows any `title` at once, and to touch and the keyboard as well as to the pointer. */

import { byId, create, delegate } from "./dom.mjs";
import { clamp } from "./geometry.mjs";

const TITLED = "[title]:not([title='']), [data-title]";
const GAP = 6; // px

/** @param {HTMLElement} element */
function show(element) {
  // The browser would show its own tooltip as well.
  if (element.title) element.ariaDescription = element.dataset.title = element.title;
  element.removeAttribute("title");
  const [tip, at] = [byId("tooltip"), element.getBoundingClientRect()];
  tip.textContent = element.dataset.title ?? "";
  Object.assign(tip, { hidden: false, style: "left: 0; top: 0" });
  const { offsetWidth: width, offsetHeight: height } = tip;
  const left = clamp(at.left + (at.width - width) / 2, GAP, innerWidth - width - GAP);
  // Above, so that it does not cover the figures that it explains.
  const top = at.top > height + 2 * GAP ? at.top - height - GAP : at.bottom + GAP;
  tip.style = `left: ${left}px; top: ${top}px`;
}

export function startTooltips() {
  const tip = create("div", byId("toast").parentElement, { id: "tooltip", role: "tooltip" });
  const hide = () => (tip.hidden = true);
  hide();
  for (const type of ["pointerdown", "focusout", "scroll"]) addEventListener(type, hide, true);
  addEventListener("keydown", ({ key }) => key !== "Tab" && hide());
  delegate("pointerout", TITLED, (_, { pointerType }) => pointerType === "mouse" && hide());
  delegate("pointerover", TITLED, (element, { pointerType, buttons }) => {
    if (pointerType === "mouse" && !buttons && !element.closest("[open] > summary")) show(element);
  });
  delegate("focusin", TITLED, (element, { target }) => {
    if (/** @type {Element} */ (target).matches(":focus-visible")) show(element);
  });
  delegate("click", ".explained", show);
}
