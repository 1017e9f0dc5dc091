import pytest
from numpy.testing import assert_allclose

from layouts.learn.lessons import LESSONS
from layouts.learn.panel import SLOTS
from layouts.learn.studies import STUDIES
from mcrx_core import Scenario, channel
from tests.lanes import alerts, ask, finish, traces


def view_of(query):
    return finish("sweep" if "view=sweep" in query else "explore", query)


def test_every_results_figure_of_the_paper_is_there():
    assert {"ga", "term", "increment", "frac2", "fcom", "df", "MF", "ht", "aber"} <= {*STUDIES}


@pytest.mark.parametrize("name", STUDIES)
def test_a_figure_is_what_its_edit_link_opens(name):
    reply = finish("figures", f"figure={name}")
    assert alerts(reply) == []
    for slot, panel in zip(SLOTS, STUDIES[name].panels, strict=False):
        opened = view_of(reply["props"][f"{slot}-edit"]["href"])
        plot = "sweep-plot" if panel.plot == "sweep" else panel.plot
        assert reply["props"][slot] == opened["props"][plot]
        assert "Impossible" not in traces(reply, slot)


def test_a_figure_takes_the_readers_values_in_every_curve():
    curve = traces(finish("figures", "figure=term&r_0=25&N_p=500"), SLOTS[0])[
        "PTAR, N<sub>p</sub> = 3"
    ]
    expected = 1000 * channel(Scenario(r_0=25, N_p=3), "PTAR").hitting_rate(curve["x"])
    assert_allclose(curve["y"], expected)


@pytest.mark.parametrize(("name", "curve"), [("ga", "PTAR, N<sub>p</sub> = 11"), ("aber", "MTAR")])
def test_markers_lie_on_their_curve(name, curve):
    drawn = traces(finish("figures", f"figure={name}&markers=yes"), SLOTS[0])
    theory = dict(zip(drawn[curve]["x"], drawn[curve]["y"], strict=True))
    dots = drawn[f"{curve}, simulated"]
    for x, y, error in list(zip(dots["x"], dots["y"], dots["error_y"]["array"], strict=True))[:3]:
        assert abs(y - theory[x]) < 2 * error < 0.25 * y


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_starts_cleanly(name):
    assert alerts(view_of(f"lesson={name}&{LESSONS[name].start}")) == []


def test_the_equations_are_sent_once_and_their_values_follow():
    first = ask("equations")
    later = ask("equations", "k_d=2.3424418287963036", state=first["state"])
    assert first["props"] and not later["props"]
    assert first["texts"]["symbol-1-4"] == "1.542 1/s" and "–" not in first["texts"].values()
    assert later["texts"]["symbol-1-4"] == "0 1/s" or "10⁻¹" in later["texts"]["symbol-1-4"]
    assert ask("equations", "coverage=0.59&N_p=200")["texts"]["symbol-0-5"] == "–"
