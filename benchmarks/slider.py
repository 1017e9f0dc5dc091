"""From a slider to redrawn plots in Chromium, beside an app that computes nothing."""

import base64
import json
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.idle_app import PLOTS, SLIDERS, VALUES
from scripts.drive import Dashboard, chromium, serve

STEPS = 30
LATENCY = 100  # ms

# One press of an arrow key, timed until every plot has been redrawn and painted.
_STEP = """async ([name, plots]) => {
  const drawn = plots.map((id) => new Promise((resolve) =>
    document.querySelector(`#${id} .js-plotly-plot`).once("plotly_react", resolve)));
  const thumb = document.querySelector(`#${name}-slider [role=slider]`);
  thumb.focus();
  const start = performance.now();
  if (thumb.stepUp) {  // a native slider ignores a scripted key
    thumb.stepUp();
    thumb.dispatchEvent(new Event("input", {bubbles: true}));
  } else thumb.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
  await Promise.all(drawn);
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
}"""
_COUNT = """() => {
  window.redraws = 0;
  document.querySelector("#rate .js-plotly-plot").on("plotly_react", () => redraws++);
}"""


def step_times(pages, name):
    """Median milliseconds for each page. They take turns, so both meet the same conditions."""
    times = [[], []]
    for _ in range(STEPS):
        for page, own in zip(pages, times, strict=True):
            page.bring_to_front()
            time.sleep(0.25)
            own.append(page.evaluate(_STEP, [name, SLIDERS[name]]))
    return np.median(times, axis=1)


def redraws_in_a_drag(page, seconds=4):
    """Redraws a second while the k_d slider is dragged to and fro over a slow link."""
    page.bring_to_front()
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    link = {"offline": False, "latency": LATENCY, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", link)
    page.evaluate(_COUNT)
    x, y = Dashboard(page, "").grab("k_d")
    start, step = time.monotonic(), 0
    while time.monotonic() - start < seconds:
        step += 1
        page.mouse.move(x + 15 * abs(step % 16 - 8), y)
    count = page.evaluate("redraws")
    page.mouse.up()
    return count / seconds


def drawn_figures(dashboard):
    """What mcrx draws at the idle app's values, with meshes in Plotly's binary form."""
    figures = {}
    for query in (f"{name}={value}" for name, values in VALUES.items() for value in values):
        dashboard.open(query)
        figures[query] = {
            plot: dashboard.plot(plot, "({data: plot.data, layout: plot.layout})") for plot in PLOTS
        }
        for mesh in figures[query]["sphere"]["data"]:
            for key in mesh.keys() & {*"xyzijk", "customdata"}:
                array = np.array(mesh[key], "u2" if key in "ijk" else "f4")
                packed = {"dtype": array.dtype.str[1:], "shape": ",".join(map(str, array.shape))}
                mesh[key] = packed | {"bdata": base64.b64encode(array).decode()}
    return figures


def main():
    with ExitStack() as running:
        ours, browser = running.enter_context(serve()), running.enter_context(chromium())
        pages = [browser.new_page(viewport={"width": 1440, "height": 900}) for _ in range(2)]
        file = Path(running.enter_context(TemporaryDirectory())) / "figures.json"
        file.write_text(json.dumps(drawn_figures(Dashboard(pages[0], ours.url))))
        idle = running.enter_context(
            serve(target="benchmarks.idle_app:server", DRAWN_FIGURES=str(file))
        )
        for page, server in zip(pages, (ours, idle), strict=True):
            page.goto(server.url)
            page.wait_for_selector("#sphere canvas")
        time.sleep(3)
        for name, plots in SLIDERS.items():
            mcrx, nothing = step_times(pages, name)
            print(
                f"{name}, {len(plots)} plots: mcrx {mcrx:.0f} ms, idle app {nothing:.0f} ms, "
                f"ratio {mcrx / nothing:.2f}  (target: at most 1.3)"
            )
        mcrx, nothing = map(redraws_in_a_drag, pages)
        print(
            f"Redraws a second in a drag at {LATENCY} ms: mcrx {mcrx:.1f}, idle app {nothing:.1f}"
        )
        dashboard = Dashboard(pages[0], ours.url).settle()
        last = dashboard.traces("rate")["PTAR"]["y"]
        fresh = dashboard.open(pages[0].url.split("?")[1]).traces("rate")["PTAR"]["y"]
        print(f"mcrx ends on the last value: {last == fresh}")


if __name__ == "__main__":
    main()
