"""The Message tab: the text goes through each model that is shown."""

from callbacks.lanes import Answer, Ask, Lane, always, fingerprint
from callbacks.lanes.notices import Notice, alert
from callbacks.simulate import plans
from callbacks.simulate.runs import Running, step
from layouts.plotting.figures import blank
from layouts.simulate.message import arrivals_figure, direction_note, letters, verdict
from layouts.simulate.options import MESSAGE
from mcrx_core import InputError


def send(ask: Ask[Running]) -> Answer:
    s, options = ask.settings.scenario, ask.settings.options
    text = options[MESSAGE.name]
    jobs, levels, refusals = {}, {}, {}
    notices: list[Notice] = []
    for model in options["models"]:
        try:
            levels[model] = plans.threshold(ask.settings, model, notices, quick=ask.hold)
            jobs[model] = plans.message_job(ask.settings, model)
        except InputError as problem:
            refusals[model] = alert(problem, f"No {model}. ")
    answer, state, phase = step("message", ask, jobs, eager=True)
    answer.notices += notices
    state.scene = fingerprint(text)
    if state.scene != ask.state.scene:
        answer.props["message-sent"] = {"children": letters(text)}
    answer.texts["message-note"] = direction_note(s)

    for model, notice in refusals.items():
        answer.notices.append(notice)
        answer.props[f"arrivals-{model}"] = {"figure": blank("See the note beside the controls.")}
        answer.props[f"received-{model}"] = {"children": []}
        answer.texts[f"verdict-{model}"] = "Not sent"
    for model, job in jobs.items():
        message, level = job.total, levels[model]
        reception = message.decode(level) if message.complete else None
        figure = arrivals_figure(model, message, level, reception.wrong if reception else [])
        answer.props[f"arrivals-{model}"] = {"figure": figure}
        answer.props[f"received-{model}"] = {
            "children": letters(text, reception) if reception else []
        }
        waiting = "Sending" if phase == "running" else "Stopped"
        answer.texts[f"verdict-{model}"] = (
            verdict(reception, level)
            if reception
            else f"{waiting}: {100 * job.done // job.needed} % of the molecules followed"
        )
    return answer


_OPEN = {"view": "simulate", "simulate_tab": "message"}
LANES = (Lane("message", send, Running, when=_OPEN, heavy=always),)
