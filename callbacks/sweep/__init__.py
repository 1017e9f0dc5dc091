"""Sweep: a result against a parameter, drawn as its points arrive."""

from callbacks.lanes import Answer, Ask, Lane, State, always
from callbacks.lanes.steps import work
from callbacks.sweep.notes import reasons
from callbacks.sweep.plan import plan_sweep
from layouts.components.pins import pin_labels, pin_row
from layouts.components.text import sentence
from layouts.sweep.panel import notes
from layouts.sweep.plots import explanations, off_scale
from mcrx_core import FIELDS, RESULTS


def draw(ask: Ask[State]) -> Answer:
    settings, plan = ask.settings, plan_sweep(ask.settings)
    answer, field = Answer(), FIELDS[plan.parameter]
    work(ask, answer, {"points": plan.job})
    curves = plan.curves()
    remarks = [("reason", text) for text in reasons(plan, curves)]
    remarks += explanations(curves, field.symbol or field.label)
    remarks += off_scale(curves, plan.fitted_axis(curves), mapped=plan.map_axis is not None)
    stopped = not answer.more and plan.job.done < plan.job.size
    uses_pins = plan.map_axis is None and settings.options["family"] == "pins"
    labels = pin_labels(settings.scenario, settings.pins if uses_pins else {})
    title = f"{sentence(RESULTS[plan.result].label)} against {field.label}"
    answer.figures["sweep-plot"], answer.texts["sweep-plot-title"] = plan.figure(), title
    answer.children = {"sweep-notes": notes(remarks, stopped), "sweep-pins": pin_row(labels)}
    return answer


LANES = (Lane("sweep", draw, {"view": "sweep"}, heavy=always),)
