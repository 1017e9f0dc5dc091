/**
 * @file Draws figures. dcc.Graph would pass each one, and each hover, through Dash's store, which
 * costs time in proportion to all the components on the page.
 */

import { savedCamera } from "./camera.mjs";
import { expandCaps } from "./caps.mjs";
import { byId, create, typeScale } from "./dom.mjs";
import { cameraOf, drawnSize, findPlot, plotly } from "./internals.mjs";

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

const resizer = new ResizeObserver(async (changes) => {
  for (const { target: plot, contentRect: box } of changes) {
    const size = drawnSize(plot);
    const differs = Math.abs(box.width - size.width) + Math.abs(box.height - size.height) > 2;
    if (box.width && differs) (await plotly).relayout(plot, { autosize: true });
  }
});

/** @type {number | null} Cached, since measuring it makes the browser lay the page out. */
let scale = null;
addEventListener("resize", () => (scale = null));

/**
 * Plots measure their type in pixels. Make it grow with the page's.
 * @param {any} layout
 */
function fitType(layout) {
  scale ??= typeScale();
  for (const font of [layout.font, layout.xaxis?.title?.font, layout.yaxis?.title?.font]) {
    if (font?.size) font.size *= scale;
  }
  for (const side in layout.margin) layout.margin[side] *= scale;
}

/**
 * Show a figure in the element `id`, which gets a "plotted" event the first time. A 3D scene
 * starts with the camera of the settings, and then keeps its own.
 * @type {(id: string, figure: {data: object[], layout: any}) => Promise<void>}
 */
export async function drawPlot(id, { data, layout }) {
  const Plotly = await plotly;
  const before = findPlot(id);
  const plot = before ?? create("div", byId(id));
  if (layout.scene) layout.scene.camera = cameraOf(before) ?? savedCamera();
  fitType(layout);
  const traces = data.map((trace, index) => expandCaps(trace, before?.data[index]));
  await Plotly.react(plot, traces, { ...layout, autosize: true }, CONFIG);
  if (before) return;
  resizer.observe(plot);
  byId(id).dispatchEvent(new Event("plotted"));
}
