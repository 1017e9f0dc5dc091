"""The exact curves beside the paper's in Explore. They follow, so the paper's never wait."""

from callbacks.explore.comparison import Case, compare, sample
from callbacks.explore.paper import Drawn
from callbacks.lanes import Answer, Ask, Lane, always
from callbacks.lanes.notices import Notice, alert
from layouts.explore.exact import error_statement, exact_row
from layouts.explore.panel import PATCHY, key_figure_texts
from mcrx_core import InputError, capacitance, key_figures
from mcrx_core.studies.exact_results import exact_channel
from mcrx_core.studies.paper_error import paper_error


def draw(ask: Ask[Drawn]) -> Answer:
    settings, s = ask.settings, ask.settings.scenario
    comparison = compare(settings, ask.state.axes)
    answer = Answer(texts={"exact-statement": "The exact solution is for PTAR and MTAR."})
    scenarios = {None: s} | {k: pin for k, pin in settings.pins.items() if pin.solver == "exact"}
    solved = []
    for pin, scenario in scenarios.items():
        for model in PATCHY:
            try:
                if model in settings.options["models"]:
                    series = sample(
                        Case(scenario, model, pin), comparison.labels[pin], comparison.axes
                    )
                    comparison.series.append(series._replace(exact=True))
                if pin is None:
                    answer.texts |= key_figure_texts(exact_row(model), key_figures(s, model))
                    solved.append(model)
            except InputError as problem:
                if str(problem) not in comparison.refusals:
                    answer.notices.append(alert(problem, "No exact solution. "))
    answer.figures = comparison.figures()
    if not solved:
        answer.texts["exact-statement"] = "There is no exact solution for this scenario."
        return answer
    model = next((m for m in solved if m in settings.options["models"]), solved[0])
    accuracy = max(exact_channel(s, m).accuracy for m in solved)
    try:
        error = paper_error(s, model)
    except InputError:  # the paper's formula refuses the scenario, and `compare` has said so
        error = None
    statement = error_statement(model, error, capacitance(s) / s.r_R, accuracy.error)
    answer.texts["exact-statement"] = statement
    if accuracy.message:
        answer.notices.append(Notice("warning", accuracy.message))
    return answer


_WHEN = {"view": "explore", "solver": "exact"}
LANES = (Lane("exact", draw, _WHEN, Drawn, follows="explore", heavy=always),)
