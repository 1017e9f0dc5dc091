"""The Molecules tab: batches of one release, and the paths for the animation."""

import pandas as pd

from callbacks.lanes import Answer, Ask, Lane, State, always, fingerprint
from callbacks.simulate import plans
from callbacks.simulate.runs import Running, refused, step
from layouts.simulate.film import film_caption, film_data
from layouts.simulate.molecules import FATE_CELLS, TIME_PLOTS, fate_texts, hit_figure, time_figures
from layouts.simulate.options import MODEL, SEED, UNTIL
from layouts.simulate.parts import typeset
from mcrx_core import InputError, Scenario, channel
from mcrx_core.simulation import Tally, compare, select_paths
from mcrx_core.studies.curves import time_curves

FRAMES = 241
_INVITATION = (
    "Press Run to follow molecules one by one against the real receiver. The simulation knows "
    "nothing of these curves, so it can check them."
)
_HOMOGENISED = "The paper replaces the patches with a uniform surface. The exact solution does not."


def draw(ask: Ask[Running]) -> Answer:
    s, model = ask.settings.scenario, ask.settings.options[MODEL.name]
    camera = ask.settings.options["camera"]
    try:
        found = plans.theories(s, model, quick=ask.hold)
    except InputError as problem:
        answer = refused("molecules", ask, problem, TIME_PLOTS, FATE_CELLS)
        answer.props["hit-sphere"] = {"figure": hit_figure(s, model, None, camera)}
        return answer
    job = plans.molecule_job(ask.settings, model, found.notices)
    answer, state, phase = step("molecules", ask, {"tally": job})
    tally, t_max = job.total, float(job.total.edges[-1])
    answer.notices += found.notices

    curves = {k: time_curves(theory, model, 0, t_max) for k, theory in found.scenarios.items()}
    for name, figure in time_figures(s, model, t_max, curves, tally).items():
        answer.props[name] = {"figure": figure}
    # The scene is slow to draw, so it gets the first batch and then waits for the run to end.
    counted = job.done and (tally.run, "running" if phase == "running" else job.done)
    state.scene = fingerprint(s.layout, s.r_R, s.tx_theta, s.tx_phi, model == "PTFR", counted)
    if state.scene != ask.state.scene:
        hits = tally.patch_hits if job.done else None
        answer.props["hit-sphere"] = {"figure": hit_figure(s, model, hits, camera)}
    answer.texts = fate_texts(model, tally) | _statements(found, model, tally)
    if ask.command == "hits":
        if tally.molecules:
            answer.download = {"filename": "mcrx-hits.csv", "content": _hit_table(s, model, tally)}
        else:
            answer.toast = "There is nothing to save yet. Press Run."
    return answer


def _statements(found: plans.Theories, model: str, tally: Tally) -> dict[str, str]:
    main, aside = _INVITATION, ""
    if tally.molecules:
        said = {k: compare(tally, channel(s, model)) for k, s in found.scenarios.items()}
        paper, exact = said.get("paper"), said.get("exact")
        if exact:
            main, aside = f"Exact: {exact.statement}", f"Paper: {paper.statement}" if paper else ""
        elif paper:
            main = paper.statement
            aside = "" if paper.agrees or model == "PTFR" else _HOMOGENISED
    return {"molecules-statement": typeset(main), "molecules-aside": typeset(aside)}


def _hit_table(s: Scenario, model: str, tally: Tally) -> str:
    p, (share, low, high) = s.patches, tally.patches()
    place = {"theta (rad)": p.theta, "phi (rad)": p.phi, "radius (um)": p.radius}
    hits = {
        "hits": tally.patch_hits,
        "per molecule": share,
        "lower bound": low,
        "upper bound": high,
    }
    table = pd.DataFrame(hits if model == "PTFR" else place | hits, range(1, len(share) + 1))
    return table.to_csv(index_label="patch")


class Filmed(State):
    key: str = ""


def film(ask: Ask[Filmed]) -> Answer:
    if ask.hold:  # asked again when the drag ends
        return Answer()
    model, seed = ask.settings.options[MODEL.name], ask.settings.options[SEED.name]
    s = plans.one_release(ask.settings.scenario)
    try:
        t_max = plans.duration(ask.settings, model)
    except InputError:  # `draw` says why
        return Answer(Filmed(), texts={"film-data": "null", "film-caption": ""})
    if ask.settings.options[UNTIL.name] is None:
        t_max /= 2  # little happens in the tail
    key = fingerprint(s, model, seed, t_max)
    if key == ask.state.key:
        return Answer()
    selection = select_paths(s, model, t_max=t_max, frames=FRAMES, seed=seed)
    texts = {"film-data": film_data(s, model, selection), "film-caption": film_caption(selection)}
    return Answer(Filmed(key=key), texts=texts)


_OPEN = {"view": "simulate", "simulate_tab": "molecules"}
LANES = (
    Lane("molecules", draw, Running, when=_OPEN, heavy=always),
    Lane("film", film, Filmed, when=_OPEN, heavy=always),
)
