"""The Bit errors tab: the paper's Poisson Monte Carlo and true particles, against the theory."""

from dash import html

from callbacks.lanes import Answer, Ask, Lane, State, always
from callbacks.simulate.jobs import error_jobs, holds_direction, theory_notices
from callbacks.simulate.runs import refused, run
from layouts.simulate.errors import TABLE_CELLS, ber_figure, ratio_figure, table_texts
from layouts.simulate.options import MODEL
from layouts.simulate.parts import typeset
from mcrx_core import InputError, average_ber
from mcrx_core.simulation import compare_errors, poisson_omissions
from mcrx_core.studies.curves import threshold_curve
from mcrx_core.studies.theories import theories

_INVITATION = (
    "Press Run to send random bits in two ways: with Poisson counts about the theory's means, as "
    "in the paper, and by following every molecule."
)


def draw(ask: Ask[State]) -> Answer:
    s, model = ask.settings.scenario, ask.settings.options[MODEL.name]
    try:
        found = theories(s, model, quick=ask.hold)
    except InputError as problem:
        answer = refused("errors", ask, problem, ("simulated-ber", "ber-ratio"), TABLE_CELLS)
        answer.children["errors-omissions"] = []
        return answer
    answer = Answer(notices=theory_notices(s, model, found))
    jobs = error_jobs(ask.settings, model, found, answer.notices)
    phase = run("errors", ask, answer, jobs)
    tallies = {method: job.total for method, job in jobs.items()}
    levels = tallies["particles"].thresholds
    curves = {k: threshold_curve(one, model, levels[-1]) for k, one in found.scenarios.items()}
    expected = average_ber(found.best, model, levels)
    particles, poisson = (compare_errors(tallies[k], expected) for k in ("particles", "poisson"))
    held = holds_direction(ask.settings)
    omissions = poisson_omissions(s.replace(solver=found.best.solver), model, held)
    answer.figures["simulated-ber"] = ber_figure(model, curves, tallies)
    answer.figures["ber-ratio"] = ratio_figure(expected, tallies, particles.sides)
    answer.children["errors-omissions"] = [html.Li(typeset(text)) for text in omissions]
    main, aside = _INVITATION, ""
    if phase != "ready":
        means = ", with exact mean counts" if "exact" in curves else ""
        main = f"Against the particles{means}: {particles.statement}"
        aside = f"Against its own Monte Carlo: {poisson.statement}"
        if poisson.agrees and tallies["poisson"].sequences:
            aside = "The paper's Poisson Monte Carlo agrees with the curve at every threshold."
    answer.texts = table_texts(list(curves.values())[-1], tallies)
    answer.texts |= {"errors-statement": typeset(main), "errors-aside": typeset(aside)}
    return answer


_OPEN = {"view": "simulate", "simulate_tab": "errors"}
LANES = (Lane("errors", draw, _OPEN, heavy=always),)
