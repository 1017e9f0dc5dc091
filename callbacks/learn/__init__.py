"""Learn: the paper's figures, drawn by the code of Explore and Sweep, and the equations."""

import time

from pydantic import Field

from callbacks.explore.comparison import compare
from callbacks.lanes import Answer, Ask, Lane, Settings, State, always, fingerprint
from callbacks.learn.markers import Probe, comparison_probes, sweep_probes
from callbacks.sweep.plan import STEP_SECONDS, Progress, plan_sweep
from layouts.learn.equations import symbol_texts, typeset
from layouts.learn.markers import with_marks
from layouts.learn.panel import SLOTS, study_props
from layouts.learn.studies import STUDIES
from layouts.plotting.figures import Figure
from mcrx_core.studies.simulated_points import Mark
from mcrx_core.studies.symbols import symbol_values


class Drawing(State):
    """The sweep of each panel so far, and the marks from each of its probes that has run."""

    key: str = ""
    sweeps: dict[str, Progress] = Field(default_factory=dict)
    marks: dict[str, list[list[Mark]]] = Field(default_factory=dict)


def draw_figure(ask: Ask[Drawing]) -> Answer:
    name = ask.settings.options["figure"]
    study = STUDIES[name]
    yours = ask.settings.scenario
    queries = [panel.query(yours) for panel in study.panels]
    key = fingerprint(name, queries)
    state = ask.state if ask.state.key == key else Drawing(key=key)
    marked = study.simulated and ask.settings.options["markers"] == "yes"
    stopped = ask.command == "stop"
    deadline = 0 if stopped else time.monotonic() + STEP_SECONDS
    props, shares = study_props(study, yours), []
    for slot, panel, query in zip(SLOTS, study.panels, queries, strict=False):
        figure, probes, share = _theory(panel.plot, Settings(query), slot, state, deadline, marked)
        shares.append(share)
        if marked:
            marks = state.marks.setdefault(slot, [])
            while share == 1 and len(marks) < len(probes) and time.monotonic() < deadline:
                marks.append(probes[len(marks)].run(len(marks)))
            figure = with_marks(figure, [(p.curve, m) for p, m in zip(probes, marks, strict=False)])
            shares.append(min(len(marks) / len(probes), 1) if probes else 1)
        props[slot] = {"figure": figure}
    done = sum(shares) / len(shares)
    more = done < 1 and not stopped
    return Answer(state, props, more=more, progress=done if more else None)


def _theory(
    plot: str, settings: Settings, slot: str, state: Drawing, deadline: float, marked: bool
) -> tuple[Figure, list[Probe], float]:
    """A panel's figure, the simulations that would mark it, and the share of it that is done."""
    if plot != "sweep":
        comparison = compare(settings)
        probes = list(comparison_probes(comparison, plot)) if marked else []
        return comparison.figure(plot), probes, 1
    plan = plan_sweep(settings)
    progress = state.sweeps[slot] = plan.resume(state.sweeps.get(slot, Progress()))
    plan.advance(progress, deadline)
    probes = list(sweep_probes(plan)) if marked else []
    return plan.figure(plan.curves(progress)), probes, len(progress.points) / plan.size


class Typeset(State):
    sent: bool = False


def draw_equations(ask: Ask[Typeset]) -> Answer:
    texts = symbol_texts(symbol_values(ask.settings.scenario.as_in_paper()))
    return Answer(Typeset(sent=True), {} if ask.state.sent else typeset(), texts)


def check_settings(_: Ask[State]) -> Answer:
    """The lessons are fixed text, but a bad value beside them still needs its message."""
    return Answer()


LANES = (
    Lane("lessons", check_settings, State, when={"view": "learn", "topic": "lessons"}),
    Lane(
        "figures",
        draw_figure,
        Drawing,
        when={"view": "learn", "topic": "figures"},
        heavy=always,
    ),
    Lane("equations", draw_equations, Typeset, when={"view": "learn", "topic": "equations"}),
)
