"""Sweep: a result against a parameter, drawn as its points arrive."""

from callbacks.lanes import Answer, Ask, Lane, State, always
from callbacks.lanes.notices import Notice
from callbacks.lanes.steps import work
from callbacks.sweep.plan import Plan, plan_sweep
from layouts.components.pins import pin_labels, pin_row
from layouts.components.text import sentence
from layouts.sweep.panel import notes
from layouts.sweep.plots import explanations
from mcrx_core import FIELDS, RESULTS


def draw(ask: Ask[State]) -> Answer:
    settings, plan = ask.settings, plan_sweep(ask.settings)
    answer, field = Answer(notices=_idle_parameters(plan)), FIELDS[plan.parameter]
    work(ask, answer, {"points": plan.job})
    remarks = explanations(plan.curves(), field.symbol or field.name, plan.result_axis.log)
    stopped = not answer.more and plan.job.done < plan.job.size
    uses_pins = plan.map_axis is None and settings.options["family"] == "pins"
    labels = pin_labels(settings.scenario, settings.pins if uses_pins else {})
    title = f"{sentence(RESULTS[plan.result].label)} against {field.label}"
    answer.figures["sweep-plot"], answer.texts["sweep-plot-title"] = plan.figure(), title
    answer.children = {"sweep-notes": notes(remarks, stopped), "sweep-pins": pin_row(labels)}
    return answer


def _idle_parameters(plan: Plan) -> list[Notice]:
    """Say why a curve is flat, if its parameter does not apply."""
    notices = []
    for member in plan.members:
        for name in (plan.parameter, *member.changes):
            for key, words in FIELDS[name].applies.items():
                word = member.changes.get(key, getattr(member.scenario, key))
                if word not in words:
                    notices.append(
                        Notice("warning", f"{name} has no effect while {key} is {word}.")
                    )
    return list(dict.fromkeys(notices))


LANES = (Lane("sweep", draw, {"view": "sweep"}, heavy=always),)
