"""The processor time of one Explore answer, in this checkout and in the last release.

Each answer is for a slider at a value that no cache has seen. The two checkouts run in a process
each and take short turns at the same values, so that the machine's moods fall on them alike.
"""

import json
import random
import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks.release import release_folder
from benchmarks.report import row, table

HERE = Path(__file__).parents[1]
SLIDERS = {
    "k_d": (0, 10),
    "r_0": (16, 60),
    "D_sigma": (10, 500),
    "k_f": (1, 200),
    "r_R": (3, 14),
    "coverage": (0.01, 0.2),
    "N_p": (3, 300),
}
TURNS, ANSWERS = 31, 7

# Runs in a checkout. It answers each line of requests, and prints the seconds that they took.
WORKER = """
import json, sys, time
from threadpoolctl import threadpool_limits
from callbacks.registry import LANES

threadpool_limits(1)
lane, key = next(lane for lane in LANES if lane.name == "explore"), sys.argv[1]
state = lane.serve({"query": ""})[key]
for line in sys.stdin:
    requests = json.loads(line)
    start = time.process_time()
    replies = [lane.serve(request | {key: state}) for request in requests]
    print(time.process_time() - start, flush=True)
    assert not any(reply["stale"] for reply in replies)
"""


def worker(folder, state_key):
    command, pipe = [sys.executable, "-c", WORKER, state_key], subprocess.PIPE
    return subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True)


def seconds(process, requests):
    print(json.dumps(requests), file=process.stdin, flush=True)
    return float(process.stdout.readline())


def unseen_values(name):
    low, high = SLIDERS[name]
    if name == "N_p":
        yield from random.sample(range(low, high), high - low)
    else:
        while True:
            yield round(random.uniform(low, high), 6)


def compare(*workers):
    values = {name: unseen_values(name) for name in SLIDERS}

    def turn(names, hold):
        queries = [f"{name}={next(values[name])}" for name in names]
        return [seconds(w, [{"query": q, "hold": hold} for q in queries]) for w in workers]

    for _ in range(3):
        turn(SLIDERS, False)
    table("Slider", "The release", "Now", "Ratio")
    for label, names in (("Seven in turn", SLIDERS), ("k_d", ["k_d"] * ANSWERS)):
        for when, hold in (("in a drag", True), ("at rest", False)):
            turns = [turn(names, hold) for _ in range(TURNS)]
            old, new = (1e3 * median(t) / len(names) for t in zip(*turns, strict=True))
            row(f"{label}, {when}", f"{old:.1f} ms", f"{new:.1f} ms", f"{new / old:.2f}")


def main():
    random.seed(0)
    with release_folder() as folder, worker(folder, "memo") as old, worker(HERE, "state") as new:
        compare(old, new)


if __name__ == "__main__":
    main()
