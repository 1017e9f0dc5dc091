"""Programs written against a release must go on running.

`modules.json` lists each module's public names and their parameters. `snippets/` holds the Python
files that the page downloaded, each beside what it printed.
"""

import importlib
import inspect
import json
import re
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

import mcrx_core

HERE = Path(__file__).parent
MODULES = [
    item for path in HERE.glob("*/modules.json") for item in json.loads(path.read_text()).items()
]
SNIPPETS = sorted(HERE.glob("*/snippets/*.py.txt"))
#: What a parameter was called. The old keyword still works, as a test below shows.
RENAMED = {"receiver": "layout"}
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def test_there_is_something_to_check():
    assert len(MODULES) >= 79 and len(SNIPPETS) >= 9


@pytest.mark.parametrize(("path", "names"), MODULES, ids=[path for path, _ in MODULES])
def test_a_module_imports_with_its_names_and_parameters(path, names):
    module = importlib.import_module(path)
    assert reduce(getattr, path.split(".")[1:], mcrx_core) is module
    for name, parameters in names.items():
        found = getattr(module, name)
        if parameters:
            listed = inspect.signature(found).parameters.values()
            now = {RENAMED.get(p.name, p.name): p.kind < p.VAR_POSITIONAL for p in listed}
            positional = [key for key in now if now[key]][: len(parameters)]
            assert {*parameters} <= {*now} and positional == parameters[: len(positional)]


def test_the_exact_solver_still_takes_a_layout():
    from mcrx_core.exact.ladder import Ladder
    from mcrx_core.exact.response import ExactChannel
    from mcrx_core.exact.solution import Request, refine, relative_capacitance
    from mcrx_core.models import route

    s, ladder = mcrx_core.Scenario(N_p=2), Ladder.at(0.0)
    expected = mcrx_core.exact_channel(s, "PTAR").absorbed_limit
    assert ExactChannel(s.layout, route(s, "PTAR"), None).absorbed_limit == expected
    assert relative_capacitance(layout=s.layout) == relative_capacitance(s.receiver)
    assert refine(s.layout, ladder, lambda _: 0)[0] == Request(layout=s.layout, ladder=ladder)


def test_the_logarithms_that_only_programs_call_are_those_of_their_factors():
    from mcrx_core.transfer import log_reactive_surface, log_shell

    q = np.array([0.01, 0.3 + 0.2j, 2 - 5j])
    assert np.exp(log_shell(q, 5)) == pytest.approx(np.sinh(5 * q) / (5 * q), rel=1e-12)
    surface = np.exp(log_reactive_surface(q, 10, 80, 3))
    assert surface == pytest.approx(3 / (3 + 80 * (q + 1 / 10)), rel=1e-12)


@pytest.mark.parametrize("path", SNIPPETS, ids=lambda path: path.name)
def test_a_snippet_prints_what_it_printed(path, capsys):
    exec(path.read_text(encoding="utf-8"), {})
    printed = capsys.readouterr().out
    expected = path.with_name(path.name.replace(".py.txt", ".out")).read_text(encoding="utf-8")
    assert NUMBER.sub("#", printed) == NUMBER.sub("#", expected)
    # The exact solver promises 0.1 %, and may be refined within that.
    exact = "exact" in path.read_text(encoding="utf-8")
    numbers, then = ([*map(float, NUMBER.findall(text))] for text in (printed, expected))
    assert numbers == pytest.approx(then, rel=1e-3 if exact else 1e-7, abs=0)
