/* Files in and out: plots as images and tables, downloads from the server, and uploads. */
"use strict";

mcrx.files = (() => {
  // A column of a journal, 88 mm, at twice its size so that the type comes out near 8 pt.
  const PRINT = { width: 660, height: 460, pixelsPerUnit: 4, fontSize: 19 };

  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), { download: name });
    link.href = URL.createObjectURL(blob);
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

  function saveDownload({ filename, content, base64, type }) {
    save(filename, new Blob([base64 ? bytes(content) : content], { type: type ?? "" }));
  }

  /** The plot as it is zoomed now, on white and with type that survives reduction. */
  function forPrint(plot) {
    const layout = structuredClone(plot.layout);
    Object.assign(layout, { paper_bgcolor: "white", plot_bgcolor: "white" });
    layout.font.size = PRINT.fontSize;
    if (layout.scene) return { data: plot.data, layout };
    for (const axis of [layout.xaxis, layout.yaxis]) {
      axis.title = { ...axis.title, font: { size: PRINT.fontSize }, standoff: 12 };
      Object.assign(axis, { automargin: true, mirror: true, linecolor: layout.font.color });
    }
    layout.legend = { ...layout.legend, font: { size: PRINT.fontSize - 3 } };
    layout.margin = { l: 70, r: 26, t: 40, b: 60 };
    const listed = (trace) => (trace.meta?.print_legend ? { ...trace, showlegend: true } : trace);
    return { data: plot.data.map(listed), layout };
  }

  async function image(plot, format) {
    const { width, height } = PRINT;
    const scale = format === "png" ? PRINT.pixelsPerUnit : 1;
    const options = { format, width, height, scale, imageDataOnly: true };
    const data = await Plotly.toImage(forPrint(plot), options);
    if (format === "png") return new Blob([bytes(data)], { type: "image/png" });
    return new Blob([data], { type: "image/svg+xml" });
  }

  /** A label without Plotly's markup. */
  const plain = (label) =>
    String(label)
      .replace(/<sub>(.*?)<\/sub>/g, "_$1")
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      .replaceAll("&amp;", "&");

  function cell(value) {
    if (typeof value !== "string") return value ?? "";
    // A spreadsheet would run text that starts like a formula.
    const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  /** One row for each point drawn, under the headers that the figure gives in `meta`. */
  function rows(plot) {
    const { x, y, z } = plot.layout.meta;
    const traces = plot.data.filter((trace) => trace.meta?.csv !== false);
    if (z) {
      const map = traces.find((trace) => trace.z);
      const cells = map.y.flatMap((_, j) => map.x.map((_, i) => [map.x[i], map.y[j], map.z[j][i]]));
      return [[x, y, z], ...cells];
    }
    const bars = traces.some((trace) => trace.error_y);
    const head = ["Series", x, y, ...(bars ? [`Lower bound: ${y}`, `Upper bound: ${y}`] : [])];
    const bounds = ({ y: values, error_y: error }, i) =>
      error && values[i] !== null
        ? [values[i] - (error.arrayminus ?? error.array)[i], values[i] + error.array[i]]
        : [null, null];
    const points = (trace) =>
      trace.x.map((_, i) => [
        plain(trace.name),
        trace.x[i],
        trace.y[i],
        ...(bars ? bounds(trace, i) : []),
      ]);
    return [head, ...traces.flatMap(points)];
  }

  function table(plot) {
    const lines = rows(plot).map((row) => `${row.map(cell).join(",")}\r\n`);
    // The byte-order mark tells Excel that µ and Ψ are in UTF-8.
    return new Blob(["\ufeff", ...lines], { type: "text/csv" });
  }

  async function savePlot(id, format) {
    const plot = mcrx.plots.find(id);
    if (!plot?.data?.length) return mcrx.notices.toast("There is nothing to save yet.");
    save(`mcrx-${id}.${format}`, format === "csv" ? table(plot) : await image(plot, format));
  }

  function uploaded(_, names) {
    const context = dash_clientside.callback_context;
    context.inputs_list[0].forEach(({ id, value }, index) => {
      if (!value) return;
      // Cleared, so that choosing the same file again is noticed.
      dash_clientside.set_props(id, { contents: null });
      const content = value.includes(",") ? value.slice(value.indexOf(",") + 1) : "";
      const size = (content.length * 3) / 4 - 2;
      const megabytes = (count) => `${Number((count / 1e6).toPrecision(3))} MB`;
      const text =
        `${names[index]} is ${megabytes(size)}, over the limit of ${megabytes(id.max_bytes)}. ` +
        "Remove what is not needed from it.";
      mcrx.notices.show("upload", size > id.max_bytes ? [{ level: "alert", text }] : []);
      if (size <= id.max_bytes) mcrx.lanes.command(id.upload, { name: names[index], content });
    });
  }

  function start() {
    document.addEventListener("click", ({ target }) => {
      const button = target.closest("[data-save]");
      if (button) savePlot(button.dataset.plot, button.dataset.save);
    });
    mcrx.state.subscribe(() => mcrx.notices.show("upload", []));
  }

  return { start, saveDownload, uploaded };
})();
