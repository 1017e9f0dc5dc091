"""Fixed-step simulators of the default scenario, to time the walk on spheres against."""

import importlib.util
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from mcrx_core import Scenario

# Run apart, because Smoldyn writes to the terminal and keeps global state.
_RUN_SMOLDYN = """
import time, smoldyn
model = smoldyn.Simulation.fromFile("model.txt", "q")
start = time.process_time()
model.runSim()
open("seconds.txt", "w").write(str(time.process_time() - start))
"""


def has_smoldyn() -> bool:
    return importlib.util.find_spec("smoldyn") is not None


def smoldyn(s: Scenario, molecules: int, t_max: float, step: float, seed: int) -> tuple[float, int]:
    """Processor seconds and molecules absorbed, with a time step of `step` in s.

    Smoldyn has no caps. Each patch is a disc touching the reflecting sphere, which is the fewest
    panels that it can be given, and the transmitter is on the polar axis.
    """
    discs = [
        "panel disk {} {} {} {} {} {} {} 12".format(*(1.0001 * s.r_R * centre), radius, *centre)
        for centre, radius in zip(s.patches.centres, s.patches.radius, strict=True)
    ]
    # Molecules pass the boundaries, which only lay out the boxes that speed up collision tests.
    lines = [
        *("dim 3", f"random_seed {seed}", *(f"boundaries {axis} -35 35" for axis in "xyz")),
        *("species free caught", f"difc free {s.D_sigma}", f"reaction decay free -> 0 {s.k_d}"),
        *("time_start 0", f"time_stop {t_max}", f"time_step {step}", "boxsize 10"),
        *("start_surface cell", "action free both reflect"),
        *(f"panel sphere 0 0 0 {s.r_R} 20 20", "end_surface"),
        *("start_surface patches", "rate free fsoln front 1e9 caught"),
        *("rate free bsoln back 1e9 caught", *discs, "end_surface"),
        f"mol {molecules} free 0 0 {s.r_0}",
        *("output_files counts.txt", "cmd A molcount counts.txt", "end_file"),
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.txt").write_text("\n".join(lines) + "\n")
        command = [sys.executable, "-c", _RUN_SMOLDYN]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        caught = int((folder / "counts.txt").read_text().split()[-1])
        return float((folder / "seconds.txt").read_text()), caught


def fixed_step(
    s: Scenario, molecules: int, t_max: float, step: float, seed: int
) -> tuple[float, int]:
    """The same for the paper's scheme in NumPy: a step into the sphere is absorbed or undone."""
    start, rng = time.process_time(), np.random.default_rng(seed)
    centres, rims = s.patches.centres, np.cos(s.patches.half_angle)
    position = rng.standard_normal((molecules, 3))
    position *= s.r_0 / np.linalg.norm(position, axis=1, keepdims=True)
    lifetime, absorbed = rng.exponential(1 / s.k_d, molecules), 0
    for taken in range(round(t_max / step)):
        moved = position + rng.normal(0, math.sqrt(2 * s.D_sigma * step), position.shape)
        squared = np.einsum("ij,ij->i", moved, moved)
        inside = np.flatnonzero(squared < s.r_R**2)
        going = lifetime > taken * step
        if len(inside):
            caught = (moved[inside] @ centres.T > np.sqrt(squared[inside, None]) * rims).any(axis=1)
            absorbed += int(caught.sum())
            going[inside[caught]] = False
            moved[inside] = position[inside]
        position, lifetime = (moved, lifetime) if going.all() else (moved[going], lifetime[going])
    return time.process_time() - start, absorbed
