"""The Message tab: the text goes through each model that is shown."""

from callbacks.lanes import Answer, Ask, Lane, State, always
from callbacks.lanes.notices import alert
from callbacks.simulate.jobs import threshold
from callbacks.simulate.runs import Batches, run
from layouts.plotting.figures import blank
from layouts.simulate.message import arrivals_figure, direction_note, letters, verdict
from layouts.simulate.options import MESSAGE, SEED
from mcrx_core import InputError
from mcrx_core.simulation.plans import plan_message


def send(ask: Ask[State]) -> Answer:
    s, options = ask.settings.scenario, ask.settings.options
    text, jobs, levels = options[MESSAGE.name], {}, {}
    answer = Answer(texts={"message-note": direction_note(s)})
    answer.children = ask.redraw("message-sent", letters, text)
    for model in options["models"]:
        answer.children[f"received-{model}"] = []
        try:
            levels[model] = threshold(ask.settings, model, answer.notices, quick=ask.hold)
            plan = plan_message(s, model, text, options[SEED.name])
            jobs[model] = Batches(plan, plan.pieces, secondary=False)
        except InputError as problem:
            answer.notices.append(alert(problem, f"No {model}. "))
            answer.figures[f"arrivals-{model}"] = blank("See the note beside the controls.")
            answer.texts[f"verdict-{model}"] = "Not sent"
    waiting = "Sending" if run("message", ask, answer, jobs, wait=False) == "running" else "Stopped"
    for model, job in jobs.items():
        message, level, wrong = job.total, levels[model], list[int]()
        said = f"{waiting}: {100 * job.done // job.size} % of the molecules followed"
        if message.complete:
            reception = message.decode(level)
            said, wrong = verdict(reception, level), reception.wrong
            answer.children[f"received-{model}"] = letters(text, reception)
        answer.figures[f"arrivals-{model}"] = arrivals_figure(model, message, level, wrong)
        answer.texts[f"verdict-{model}"] = said
    return answer


LANES = (Lane("message", send, {"view": "simulate", "simulate_tab": "message"}, heavy=always),)
