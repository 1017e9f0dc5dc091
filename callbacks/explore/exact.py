"""The exact curves beside the paper's in Explore. They follow, so the paper's never wait."""

from contextlib import suppress

from callbacks.explore.comparison import compare
from callbacks.explore.paper import Drawn, show
from callbacks.lanes import Answer, Ask, Lane, always
from callbacks.lanes.notices import Notice
from layouts.explore.exact import error_statement
from mcrx_core import InputError, capacitance, exact_channel, paper_error


def draw(ask: Ask[Drawn]) -> Answer:
    s, comparison = ask.settings.scenario, compare(ask.settings, ask.state.axes, exact=True)
    answer = show(ask, comparison)
    # What the paper refuses too has been said already. Otherwise its curves stand.
    said = {str(p) for case, p in comparison.refusals.items() if case.scenario.solver == "paper"}
    answer.notices = [
        notice._replace(level="warning")
        for notice in comparison.notices("exact")
        if not any(reason in notice.text for reason in said)
    ]
    solved = [case.model for case in comparison.cases if case.scenario == s and case.pin is None]
    statement = "There is no exact solution to show. It is for PTAR and MTAR."
    if solved:
        accuracy, error = max(exact_channel(s, model).accuracy for model in solved), None
        with suppress(InputError):  # the paper's formula refuses, and its lane has said so
            error = paper_error(s, solved[0])
        statement = error_statement(solved[0], error, capacitance(s) / s.r_R, accuracy.error)
        answer.notices += [Notice("warning", accuracy.message)] * bool(accuracy.message)
    answer.texts["exact-statement"] = statement
    return answer


_WHEN = {"view": "explore", "solver": "exact"}
LANES = (Lane("exact", draw, _WHEN, Drawn, follows="explore", heavy=always),)
