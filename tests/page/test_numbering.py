"""Where the numbers of a family of curves are put."""

import numpy as np

from layouts.plotting.figures import Axis, figure
from layouts.plotting.traces import curve

X = np.linspace(0, 1, 101)


def places(*heights, log=False):
    """The x of each number, for a main curve and the members after it."""
    curves = [curve(k, "", X, y, "PTAR", k, alone=False) for k, y in enumerate(heights)]
    labels = figure(curves, Axis("x", (0, 1)), Axis("y", log=log))["data"][len(curves) :]
    found = {label["text"][0]: label["x"] for label in labels}
    return [found.get(str(k), []) for k in range(1, len(curves))]


def test_a_number_stands_where_its_line_is_furthest_from_the_others():
    [[late]], [[early]] = places(X, X / 2), places(1 - X, (1 - X) / 2)
    assert early < 0.15 and late > 0.85


def test_the_numbers_of_lines_that_coincide_stand_apart():
    found = np.sort(np.concatenate(places(*[X] * 5)))
    assert len(found) == 4 and np.diff(found).min() > 0.1


def test_a_line_with_nothing_to_draw_has_no_number():
    nothing, zero, some = places(X + 1, [None] * len(X), 0 * X, X + 2, log=True)
    assert (nothing, zero, len(some)) == ([], [], 1)
