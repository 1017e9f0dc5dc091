"""A lecture hall on loopback: response times, memory and bytes sent. Bounded; Linux only.

Name the parts to run, from: hall, memory, visit.
"""

import json
import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.visitor import Visitor, family, megabytes
from layouts.components.widgets import slider_stops
from mcrx_core.scenario import NUMBERS
from scripts.drive import Dashboard, chromium, fetch, serve

VISITORS, HEAVY_VISITORS, SECONDS, WORKERS = 100, 10, 30, 2
SCENARIOS = 20_000

# The main sliders, over the parts of their ranges where every combination is valid.
_RANGES = {
    "r_R": (1, 12),
    "r_0": (20, 100),
    "D_sigma": (1, 1000),
    "k_d": (0, 10),
    "k_f": (0.1, 1000),
    "N_p": (1, 1000),
    "coverage": (0.001, 0.5),
}
_STOPS = {
    name: [x for x in slider_stops(NUMBERS[name]) if low <= x <= high]
    for name, (low, high) in _RANGES.items()
}


class Slider:
    """A visitor to Explore who moves one of the sliders to a new value at each call."""

    def __init__(self, url, seed):
        self.visitor, self.rng = Visitor(url), random.Random(seed)
        # A value of their own, so that no visitor is served from another's cached results.
        self.values, self.state = {"D_sigma": 79.4 + seed / 1000}, None

    def __call__(self):
        name = self.rng.choice(list(_STOPS))
        self.values[name] = self.rng.choice([x for x in _STOPS[name] if x != self.values.get(name)])
        query = "&".join(f"{key}={value}" for key, value in self.values.items())
        reply = self.visitor.ask("explore", query=query, state=self.state)
        self.state = reply["state"]
        assert "rate" in reply["props"], reply


class IdleSlider:
    def __init__(self, url, seed):
        self.visitor = Visitor(url)
        callback = json.load(fetch(f"{url}/_dash-dependencies"))[0]
        outputs = [part.split(".") for part in callback["output"].strip(".").split("...")]
        self.body = {
            "output": callback["output"],
            "outputs": [{"id": name, "property": prop} for name, prop in outputs],
            "inputs": [callback["inputs"][0] | {"value": seed}],
            "changedPropIds": [],
        }

    def __call__(self):
        self.visitor.post("/_dash-update-component", self.body)


def slide(move, start):
    """Seconds from each moment at which a move is due until its answer; NaN for an error."""
    taken = []
    for second in range(SECONDS):
        due = start + second
        time.sleep(max(0, due - time.monotonic()))
        try:
            move()
            taken.append(time.monotonic() - due)
        except (OSError, AssertionError, KeyError):
            taken.append(np.nan)
    return taken


def toil(url, seed, end):
    """Simulations, sweeps and exact solves, one after another, retrying when told to."""
    visitor, rng, outcomes = Visitor(url), random.Random(seed), Counter()
    while time.monotonic() < end:
        lane, query, command = [
            ("molecules", f"view=simulate&k_d={rng.random()}", "run"),
            ("sweep", f"view=sweep&result=best_ber&sweep_points=200&k_d={rng.random()}", ""),
            ("exact", f"solver=exact&N_p={rng.randint(20, 200)}&k_d={rng.random()}", ""),
        ][seed % 3]
        state, more = None, True
        while more and time.monotonic() < end:
            reply = visitor.ask(lane, query=query, state=state, command=command)
            if reply.get("busy"):
                outcomes["told to retry"] += 1
                time.sleep(1)
            else:
                outcomes["failed" if reply["stale"] else f"{lane} steps"] += 1
                state, more, command = reply["state"], reply["more"], ""
    return outcomes


def crowd(url, kind, heavy=0, first_seed=0):
    movers = [kind(url, first_seed + seed) for seed in range(VISITORS)]
    rng, start = random.Random(0), time.monotonic() + 1
    with ThreadPoolExecutor(VISITORS + heavy) as pool:
        work = [pool.submit(toil, url, seed, start + SECONDS) for seed in range(heavy)]
        taken = np.array(list(pool.map(slide, movers, [start + rng.random() for _ in movers])))
    median, p95 = 1e3 * np.nanpercentile(taken, [50, 95])
    print(f"  median {median:.0f} ms, 95th percentile {p95:.0f} ms, {np.isnan(taken).sum()} errors")
    if heavy:
        print(f"  heavy work: {dict(sum((job.result() for job in work), Counter()))}")
    return p95


def hall():
    with serve(target="benchmarks.idle_app:server", workers=WORKERS) as server:
        time.sleep(5)
        print(f"{VISITORS} visitors, an app that computes nothing")
        idle = crowd(server.url, IdleSlider)
    with serve(workers=WORKERS) as server:
        time.sleep(5)
        print(f"{VISITORS} visitors, mcrx  (target: under 250 ms)")
        alone = crowd(server.url, Slider)
        print(f"The same and {HEAVY_VISITORS} doing heavy work  (target: under 500 ms)")
        beside = crowd(server.url, Slider, HEAVY_VISITORS, VISITORS)
    print(f"95th percentiles: mcrx / idle {alone / idle:.1f}, heavy / alone {beside / alone:.1f}")


def memory():
    with serve() as server:
        move = Slider(server.url, 0)
        for count in range(1, SCENARIOS + 1):
            move.values["T_b"] = 0.8 + count * 1e-6
            move()
            if count in (1, 1000) or count % 4000 == 0:
                print(f"{count:6} scenarios: worker at {megabytes(family(server.pid)[1]):.0f} MB")


def visit():
    with serve() as server, chromium() as browser:
        page = browser.new_page()
        network, sizes = page.context.new_cdp_session(page), []
        network.send("Network.enable")
        network.on("Network.loadingFinished", lambda done: sizes.append(done["encodedDataLength"]))
        for name in ("First", "Second"):
            page.goto("about:blank")
            sizes.clear()
            Dashboard(page, server.url).open()
            print(f"{name} visit: {sum(sizes) / 1e6:.3f} MB")


if __name__ == "__main__":
    parts = {"hall": hall, "memory": memory, "visit": visit}
    for part in sys.argv[1:] or parts:
        parts[part]()
