/* Draws figures. dcc.Graph would pass each one, and each hover, through Dash's store, which costs
   time in proportion to all the components on the page. */
"use strict";

mcrx.plots = (() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

  const loaded = new Promise(function load(resolve) {
    const script = document.createElement("script");
    script.src = mcrx.url("_dash-component-suites/plotly/package_data/plotly.min.js");
    script.onload = resolve;
    script.onerror = () => setTimeout(load, 2000, resolve);
    document.head.append(script);
  });

  const find = (id) => document.querySelector(`#${id} .js-plotly-plot`);

  const resizer = new ResizeObserver((changes) => {
    for (const { target: plot, contentRect: box } of changes) {
      const size = plot._fullLayout;
      const differs = Math.abs(box.width - size.width) + Math.abs(box.height - size.height) > 2;
      if (box.width && differs) Plotly.relayout(plot, { autosize: true });
    }
  });

  let scale = null;
  addEventListener("resize", () => (scale = null));

  /** Plots measure their type in pixels. Make it grow with the page's, as on a projector. */
  function fitType(layout) {
    scale ??= parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
    for (const font of [layout.font, layout.xaxis?.title?.font, layout.yaxis?.title?.font]) {
      if (font?.size) font.size *= scale;
    }
    for (const side in layout.margin) layout.margin[side] *= scale;
  }

  /** Show `figure` in the element `id`. A three-dimensional scene keeps its camera. */
  async function draw(id, { data, layout }) {
    await loaded;
    const before = find(id);
    const plot = before ?? document.getElementById(id).appendChild(document.createElement("div"));
    const camera = before?.layout.scene?.camera;
    if (camera && layout.scene) layout.scene.camera = camera;
    fitType(layout);
    const traces = data.map((trace, index) => mcrx.caps.expand(trace, before?.data[index]));
    await Plotly.react(plot, traces, { ...layout, autosize: true }, CONFIG);
    if (before) return;
    resizer.observe(plot);
    plot.dispatchEvent(new CustomEvent("plotted", { bubbles: true }));
  }

  return { draw, find };
})();
