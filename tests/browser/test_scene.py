"""The 3D scenes: what they show, how they turn, and what a finger does on any plot."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from layouts.plotting.sphere import HOME
from mcrx_core import Scenario
from scripts.drive import Dashboard

# The direction from which Plotly is really drawing.
EYE = """(({eye, center}) => [..."xyz"].map((axis) => eye[axis] - center[axis]))(
  plot._fullLayout.scene._scene.getCamera())"""


def unit(vector):
    return pytest.approx(np.divide(vector, np.linalg.norm(vector)).tolist(), abs=0.005)


def eye(dashboard, name="sphere"):
    vector = dashboard.plot(name, EYE)
    return np.divide(vector, np.linalg.norm(vector)).tolist()


def drag(page, name, right, down=0):
    box = page.locator(f"#{name}").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=3)
    page.mouse.up()


def test_caps_are_drawn_to_scale(dashboard):
    dashboard.open("size_spread=9&r_R=4&coverage=0.3")
    for N_p in (1, 400):
        patches = Scenario(size_spread=9, r_R=4, coverage=0.3, N_p=N_p).patches
        mesh = dashboard.type("N_p", str(N_p)).traces("sphere")["Patches"]
        points = np.column_stack([mesh[axis] for axis in "xyz"])
        owner = np.array(mesh["customdata"])[:, 0].astype(int) - 1
        radii = np.linalg.norm(points, axis=1)
        distance = np.linalg.norm(points / radii[:, None] - patches.centres[owner], axis=1)
        rims = np.array([distance[owner == i].max() for i in range(N_p)])
        a, b, c = (points[mesh[corner]] for corner in "ijk")
        area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
        assert_allclose(radii, 4, rtol=0.004)
        assert_allclose(4 * rims, patches.radius, rtol=1e-4)
        assert area / (4 * np.pi * 4**2) == pytest.approx(0.3, rel=0.05)


def test_the_turn_outlasts_redraws_and_the_link_reproduces_it(dashboard, context):
    page = dashboard.open("distribution=random&seed=3").type("N_p", "20").page
    assert eye(dashboard) == unit(HOME)
    drag(page, "sphere", 60, 300)  # and let go outside it
    turned = eye(dashboard.settle())
    dashboard.type("N_p", "40").type("r_0", "30").click("Copy link")
    assert turned != unit(HOME) and eye(dashboard) == unit(turned)

    other = Dashboard(context.new_page(), dashboard.url)
    page.bring_to_front()
    other.page.goto(page.evaluate("navigator.clipboard.readText()"))
    assert eye(other.settle()) == unit(turned)
    curves = "plot.data.map(t => [t.name, t.y])"
    assert all(other.plot(p, curves) == dashboard.plot(p, curves) for p in ("sphere", "ber"))
    other.page.close()

    assert eye(dashboard.click("Reset")) == unit(HOME)
    page.go_back()
    assert dashboard.settle().page.input_value("#N_p") == "40" and eye(dashboard) == unit(turned)


def test_the_camera_of_a_link_gives_its_direction_if_it_is_usable(dashboard):
    dashboard.open("view=receptors&camera=0,200,100")
    assert eye(dashboard, "patch-sphere") == unit((0, 2, 1))
    for text, expected in [("0.001,0,0", (1, 0, 0)), ("0,0,0", HOME), ("1,2", HOME)]:
        dashboard.call("shared/settings", "openLink", f"camera={text}")
        assert eye(dashboard.settle()) == unit(expected)
