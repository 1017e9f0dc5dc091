/**
 * @file Draws figures. dcc.Graph would pass each one, and each hover, through Dash's store, which
 * costs time in proportion to all the components on the page.
 */

import { byId, create, typeScale, withhold } from "./dom.mjs";
import { PLOT_CONFIG, drawnMargins, drawnSize, findPlot, plotly } from "./internals.mjs";
import { drawScene } from "./scenes.mjs";

const resizer = new ResizeObserver(async (changes) => {
  for (const { target: plot, contentRect: box } of changes) {
    const size = drawnSize(plot);
    const differs = Math.abs(box.width - size.width) + Math.abs(box.height - size.height) > 2;
    if (box.width && differs) (await plotly).relayout(plot, { autosize: true });
  }
});

/** @type {number | null} Cached, since measuring it makes the browser lay the page out. */
let scale = null;
/** @type {Map<string, {data: object[], layout: any}>} The latest figure in each element. */
const figures = new Map();
/** @type {WeakMap<object, number>} The scale that each layout's type has now. */
const scales = new WeakMap();

/** Draw the plots again at once, at the size that they and the page's type have now. */
export function fitPlots() {
  scale = typeScale();
  for (const [id, figure] of figures) drawPlot(id, figure);
}
addEventListener("resize", () => scale !== typeScale() && fitPlots());

/**
 * Plots measure their type in pixels. Make it grow with the page's.
 * @param {any} layout
 */
function fitType(layout) {
  scale ??= typeScale();
  const growth = scale / (scales.get(layout) ?? 1);
  scales.set(layout, scale);
  for (const font of [layout.font, layout.xaxis?.title?.font, layout.yaxis?.title?.font]) {
    if (font?.size) font.size *= growth;
  }
  for (const side of "lrtb") if (layout.margin?.[side]) layout.margin[side] *= growth;
}

/**
 * Show a figure in the element `id`.
 * @type {(id: string, figure: {data: object[], layout: any}) => Promise<void>}
 */
export async function drawPlot(id, { data, layout }) {
  const Plotly = await plotly;
  // Plotly would take a swipe for a zoom, and keep the page from scrolling. A tap still reaches it,
  // as the mouse events that the browser makes of one.
  withhold(byId(id), ["touchstart", "touchmove", "touchend"]);
  figures.set(id, { data, layout });
  fitType(layout);
  if (layout.scene) return drawScene(id, { data, layout });
  const before = findPlot(id);
  const plot = before ?? create("div", byId(id));
  await Plotly.react(plot, data, { ...layout, autosize: true }, PLOT_CONFIG);
  if (before) return;
  resizer.observe(plot);
  const { style } = /** @type {HTMLElement} */ (byId(id).parentElement);
  const makeRoom = () => style.setProperty("--margins", `${drawnMargins(plot)}px`);
  findPlot(id)?.on("plotly_afterplot", makeRoom);
  makeRoom();
}
