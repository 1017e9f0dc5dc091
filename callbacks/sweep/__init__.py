"""Sweep: a result against a parameter, drawn as its points arrive."""

import time

from callbacks.lanes import Answer, Ask, Lane, State, always
from callbacks.lanes.notices import Notice
from callbacks.sweep.plan import STEP_SECONDS, Plan, Progress, plan_sweep
from layouts.components.pins import pin_labels, pin_row
from layouts.components.text import sentence
from layouts.sweep.panel import notes
from layouts.sweep.plots import explanations
from mcrx_core import FIELDS, RESULTS


class Sweeping(State):
    progress: Progress = Progress()
    stopped: bool = False


def draw(ask: Ask[Sweeping]) -> Answer:
    settings = ask.settings
    plan = plan_sweep(settings)
    progress = plan.resume(ask.state.progress)
    same = progress is ask.state.progress
    stopped = ask.command == "stop" or (same and ask.state.stopped and ask.command != "resume")
    if not stopped:
        plan.advance(progress, time.monotonic() + STEP_SECONDS)
    done = len(progress.points) / plan.size
    curves = plan.curves(progress)
    field = FIELDS[plan.parameter]
    remarks = explanations(curves, field.symbol or field.name, plan.result_axis.log)
    uses_pins = plan.map_axis is None and settings.options["family"] == "pins"
    labels = pin_labels(settings.scenario, settings.pins if uses_pins else {})
    more = done < 1 and not stopped
    return Answer(
        Sweeping(progress=progress, stopped=stopped),
        props={
            "sweep-plot": {"figure": plan.figure(curves)},
            "sweep-notes": {"children": notes(remarks, stopped and done < 1)},
            "sweep-pins": {"children": pin_row(labels)},
        },
        texts={"sweep-plot-title": f"{sentence(RESULTS[plan.result].label)} against {field.label}"},
        notices=_idle_parameters(plan),
        more=more,
        progress=done if more else None,
    )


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


LANES = (Lane("sweep", draw, Sweeping, when={"view": "sweep"}, heavy=always),)
