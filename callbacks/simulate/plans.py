"""What the settings ask of each tab: the theory to compare with, and the batches to run."""

import math
from typing import Any, NamedTuple

import numpy as np

from callbacks.lanes import Settings, fingerprint
from callbacks.lanes.notices import Notice, alert, offering_exact
from callbacks.simulate.runs import MAX_BATCHES, Job
from layouts.plotting.figures import round_up
from layouts.simulate import options
from mcrx_core import InputError, Scenario, channel, optimal_threshold
from mcrx_core.basics.arrays import Floats
from mcrx_core.basics.fields import Number
from mcrx_core.models.channels import check_model
from mcrx_core.simulation import (
    ErrorTally,
    Message,
    Tally,
    message_batch,
    message_batch_count,
    particle_ber_batch,
    poisson_ber_batch,
    tally_batch,
    text_bits,
)
from mcrx_core.simulation.bit_errors import BATCH_BITS, share_out
from mcrx_core.simulation.run import tally_size
from mcrx_core.studies.curves import threshold_span, time_span
from mcrx_core.studies.exact_results import exact_channel

BINS = 40
_USUAL_BATCHES = 300  # where no amount is given
_MOST_THRESHOLDS = 60
_AVERAGED = (
    "The simulated transmitter is in one direction, and the paper's curve is the average over all "
    "of them, so the two need not agree."
)


class Theories(NamedTuple):
    """The scenario under each solver that is wanted and can take it, the best last."""

    scenarios: dict[str, Scenario]
    notices: list[Notice]

    @property
    def best(self) -> Scenario:
        return list(self.scenarios.values())[-1]


def theories(s: Scenario, model: str, quick: bool = False) -> Theories:
    """`quick`, as during a drag, leaves out the exact solution unless there is no other."""
    check_model(s, model)
    found, paper = Theories({}, []), s.as_in_paper()
    patchy = model != "PTFR"  # for a uniform receiver the paper is exact
    exact = patchy and s.solver == "exact"
    try:
        channel(paper, model)
        found.scenarios["paper"] = paper
    except InputError as problem:
        if not exact:
            raise
        found.notices.append(alert(problem, "No curve from the paper. "))
    if patchy and not exact and s.tx_theta is not None:
        found.notices.append(offering_exact(_AVERAGED))
    if exact and not (quick and found.scenarios):
        try:
            if doubt := exact_channel(s, model).accuracy.message:
                found.notices.append(Notice("warning", doubt))
            found.scenarios["exact"] = s
        except InputError as problem:
            if not found.scenarios:
                raise
            found.notices.append(alert(problem, "No exact solution. "))
    return found


def duration(settings: Settings, model: str) -> float:
    """How long molecules are followed, in s. The exact solution does not change it."""
    theory = theories(settings.scenario, model, quick=True).best
    if given := settings.options[options.UNTIL.name]:
        return float(given)
    _, end = time_span([channel(theory, model)])
    return min(round_up(end), options.UNTIL.limits[1])


def bin_edges(t_max: float) -> Floats:
    """Bins are narrower early on, where the rate bends too fast for a wide one's mean to follow."""
    u = np.linspace(0, 1, BINS + 1)
    return t_max * (u * (1 + 2 * u) / 3)


def physical(s: Scenario) -> Scenario:
    """The scenario without its choice of theory, which no molecule knows of."""
    return s.replace(solver="paper", formula="auto")


def one_release(s: Scenario) -> Scenario:
    """The same, and without what matters only to a train of bits."""
    return physical(s).replace(N_sigma=1, N_v=1, T_b=1, Q=1, P_1=1)


def molecule_job(settings: Settings, model: str, notices: list[Notice]) -> Job[Tally]:
    s, seed = one_release(settings.scenario), settings.options[options.SEED.name]
    t_max = duration(settings, model)
    edges, (size, load) = bin_edges(t_max), tally_size(s, model, t_max)
    needed = _batches(settings, options.MOLECULES, options.USUAL_MOLECULES, size, 1, notices)
    widths = BINS, BINS + 1, 1 if model == "PTFR" else s.N_p, 4
    names = "bin_moments", "edge_moments", "patch_moments", "fate_moments"

    def possible(t: Tally) -> bool:
        most = max(getattr(t, name)[0].max() for name in names)
        sizes = {t.molecules, t.vesicles * load, t.fate_moments[0].sum()}
        return bool(sizes == {size * len(t.batches)} and most <= t.molecules)

    zeros = (np.zeros((2, width), np.int64) for width in widths)
    return Job(
        Tally(fingerprint(s, model, seed, t_max), (), edges, 0, 0, *zeros),
        ("molecules", "vesicles", *names),
        needed,
        lambda k: tally_batch(s, model, edges, seed=seed, batch=k),
        possible,
    )


def message_job(settings: Settings, model: str) -> Job[Message]:
    s, seed = physical(settings.scenario), settings.options[options.SEED.name]
    text = settings.options[options.MESSAGE.name]
    needed, zeros = message_batch_count(s, model, text), 0 * text_bits(text)
    return Job(
        Message(fingerprint(s, model, seed, text), (), text, needed, zeros, zeros),
        ("own", "interference"),
        needed,
        lambda k: message_batch(s, model, text, seed=seed, batch=k),
        lambda message: not message.own[message.bits == 0].any(),
    )


def threshold(settings: Settings, model: str, notices: list[Notice], quick: bool = False) -> int:
    """The threshold for a message: the one typed, or else the theory's best."""
    if (given := settings.options[options.THRESHOLDS[model].name]) is not None:
        return int(given)
    found = theories(settings.scenario, model, quick)
    notices += [notice for notice in found.notices if notice.level == "alert"]
    return optimal_threshold(found.best, model)


def thresholds(found: Theories, model: str) -> Floats:
    """Evenly spaced whole thresholds, and the best of each theory."""
    highest = math.ceil(max(threshold_span(s, model) for s in found.scenarios.values()))
    best = [optimal_threshold(s, model) for s in found.scenarios.values()]
    gap = math.ceil(highest / _MOST_THRESHOLDS)
    return np.union1d(np.arange(best[0] % gap, highest + 1, gap), best).astype(float)


def holds_direction(settings: Settings) -> bool:
    return bool(settings.options[options.DIRECTION.name] == "held")


def error_jobs(settings: Settings, model: str, found: Theories) -> dict[str, Job[ErrorTally]]:
    """The Poisson Monte Carlo about the best theory's means, and the particles."""
    s, seed = physical(settings.scenario), settings.options[options.SEED.name]
    levels, held = thresholds(found, model), holds_direction(settings)

    def job(key: Any, amount: Number, usual: int, shares: tuple[int, int], batch: Any) -> Job[Any]:
        sequences, pieces = shares

        def possible(t: ErrorTally) -> bool:
            whole, begun = divmod(len(t.batches), pieces)
            return bool(
                t.sequences == whole * sequences
                and t.errors.max() <= t.bits
                and t.unfinished[:, :2].tolist() == ([[whole, begun]] if begun else [])
                and (t.unfinished[:, 2 : 2 + s.Q] <= 1).all()
            )

        run = fingerprint(key, model, seed, levels.tolist())
        zeros = np.zeros((2, len(levels)), np.int64), np.zeros((0, 2 + 2 * s.Q), np.int64)
        return Job(
            ErrorTally(run, (), levels, s.Q, pieces, 0, *zeros),
            ("sequences", "error_moments", "unfinished"),
            _batches(settings, amount, usual, sequences * s.Q, pieces, found.notices),
            batch,
            possible,
        )

    return {
        "poisson": job(
            found.best,
            options.POISSON_BITS,
            options.USUAL_POISSON_BITS,
            (BATCH_BITS // s.Q, 1),
            lambda k: poisson_ber_batch(found.best, model, levels, seed=seed, batch=k),
        ),
        "particles": job(
            (s, held),
            options.PARTICLE_BITS,
            options.USUAL_PARTICLE_BITS,
            share_out(s, model),
            lambda k: particle_ber_batch(s, model, levels, seed=seed, batch=k, hold_direction=held),
        ),
    }


def _batches(
    settings: Settings, amount: Number, usual: int, size: int, pieces: int, notices: list[Notice]
) -> int:
    """The batches for an amount, if `pieces` of them give `size`; 0, with a notice, if too many."""
    given = settings.options[amount.name]
    blocks = math.ceil((given or usual) / size)
    if given is None:
        blocks = max(1, min(blocks, _USUAL_BATCHES // pieces))
    if blocks * pieces <= MAX_BATCHES:
        return blocks * pieces
    if most := MAX_BATCHES // pieces * size:
        complaint = f"can be at most {most:,} for this scenario. For more, use the Python API."
        notices.append(alert(amount.refuse(complaint, most)))
    else:
        text = "One sequence has too many molecules to follow. Lower Q or the molecules per bit."
        notices.append(Notice("alert", text, "Q"))
    return 0
