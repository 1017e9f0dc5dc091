"""Python that prints the numbers of a finished run in Simulate, after `s = Scenario(...)`."""

from contextlib import suppress

from callbacks.lanes import Settings
from callbacks.lanes.notices import Notice
from callbacks.simulate.jobs import (
    detector,
    error_jobs,
    holds_direction,
    message_reading,
    molecule_job,
    threshold,
)
from layouts.simulate.options import MESSAGE, MODEL, SEED, TAB
from mcrx_core import InputError
from mcrx_core.studies.theories import theories

_THEORY = """\
model, seed = {model!r}, {seed}
theory = comparable(s.replace(solver={solver!r}), model)
"""
_MOLECULES = """\
from mcrx_core import channel
from mcrx_core.simulation import comparable, compare, tally_batch
from mcrx_core.simulation.plans import bin_edges

{theory}
edges = bin_edges({t_max!r})
tally = sum(tally_batch(s, model, edges, seed=seed, batch=k) for k in range({batches}))
print(compare(tally, channel(theory, model)).statement)
print(f"Of {{tally.molecules:,}} molecules:", tally.fate_counts)
print("Hits on each patch:", tally.patch_hits.tolist())

# The points, per released molecule. Each is a value and the ends of its 95 % interval.
rate, absorbed = tally.hitting_rate(), tally.absorbed()
"""
_MESSAGE = """\
from mcrx_core.simulation import send_message

# Unless one was typed, each threshold is message_threshold(s, model).
for model, threshold in {levels!r}.items():
    try:
        message = send_message(s, model, {text!a}, seed={seed})
        received = message.decode(threshold)
    except ValueError as reason:
        print(f"{{model}}: {{reason}}")
        continue
    print(model, ascii(received.text), f"{{len(received.wrong)}} wrong at threshold {{threshold}}")
    print("  own:", message.own.tolist())
    print("  interference:", message.interference.tolist())
"""
_DETECTED_MESSAGE = """\
from mcrx_core.simulation import send_message

# The detector expects the mean counts that each model's solver gives.
for model, solver in {solvers!r}.items():
    try:
        sent = s.replace(solver=solver)
        message = send_message(sent, model, {text!a}, seed={seed}, detector={detector!r})
        received = message.decode()
    except ValueError as reason:
        print(f"{{model}}: {{reason}}")
        continue
    print(model, ascii(received.text), f"{{len(received.wrong)}} wrong")
    print("  own:", message.own.tolist())
    print("  interference:", message.interference.tolist())
    print("  thresholds:", message.thresholds())
"""
_DETECTED_ERRORS = """\
from functools import partial

from mcrx_core import DETECTORS, error_rate
from mcrx_core.simulation import comparable, particle_ber_batch, poisson_ber_batch

{theory}
detector, thresholds = {detector!r}, {levels}
if DETECTORS[detector].has_rate:
    print(f"Theory: BER {{error_rate(theory, model, detector):.3g}}")

sent = s.replace(solver=theory.solver)
for name, batch, count in [
    ("Poisson", partial(poisson_ber_batch, theory), {poisson}),
    ("Particles", partial(particle_ber_batch, sent, hold_direction={held}), {particles}),
]:
    if count:
        tally = sum(
            batch(model, thresholds, seed=seed, batch=k, detector=detector) for k in range(count)
        )
        print(f"{{name}}: {{tally.detector_errors:,}} errors in {{tally.bits:,}} bits")
        print("  BER and its 95 % interval:", tally.detector_ber())
"""
_ERRORS = """\
from functools import partial

from mcrx_core import average_ber, optimal_threshold
from mcrx_core.simulation import comparable, compare_errors, particle_ber_batch, poisson_ber_batch

{theory}
thresholds = {levels}
best = thresholds.index(optimal_threshold(theory, model))
expected = average_ber(theory, model, thresholds)
print(f"Theory: BER {{expected[best]:.3g}} at threshold {{thresholds[best]}}")

for name, batch, count in [
    ("Poisson", partial(poisson_ber_batch, theory), {poisson}),
    ("Particles", partial(particle_ber_batch, s, hold_direction={held}), {particles}),
]:
    if count:
        tally = sum(batch(model, thresholds, seed=seed, batch=k) for k in range(count))
        print(f"{{name}}: {{tally.errors[best]:,}} errors in {{tally.bits:,}} bits")
        print(compare_errors(tally, expected).statement)
"""


def _threshold(settings: Settings, model: str) -> int | None:
    try:
        return threshold(settings, model, [])
    except InputError:  # the model cannot take the scenario, or has no theory to choose one
        return None


def snippet(settings: Settings) -> str:
    options = settings.options
    model, seed = options[MODEL.name], options[SEED.name]
    name = detector(settings, [])
    if options[TAB.name] == "message" and name != "threshold":
        solvers = dict.fromkeys(options["models"], settings.scenario.solver)
        for shown in solvers:
            with suppress(InputError):  # the snippet prints why
                solvers[shown] = message_reading(settings, shown, name, [])[0].solver
        text = options[MESSAGE.name]
        return _DETECTED_MESSAGE.format(solvers=solvers, text=text, seed=seed, detector=name)
    if options[TAB.name] == "message":
        levels = {shown: _threshold(settings, shown) for shown in options["models"]}
        return _MESSAGE.format(levels=levels, text=options[MESSAGE.name], seed=seed)
    found = theories(settings.scenario, model)
    theory = _THEORY.format(model=model, seed=seed, solver=found.best.solver)
    if options[TAB.name] == "errors":
        jobs = error_jobs(settings, model, found, [])
        return (_ERRORS if name == "threshold" else _DETECTED_ERRORS).format(
            detector=name,
            theory=theory,
            levels=jobs["poisson"].total.thresholds.astype(int).tolist(),
            held=holds_direction(settings),
            **{method: job.size for method, job in jobs.items()},
        )
    notices: list[Notice] = []
    job = molecule_job(settings, model, notices)
    if not job.size:
        raise InputError(notices[0].text, notices[0].field)
    t_max = float(job.total.edges[-1])
    return _MOLECULES.format(theory=theory, t_max=t_max, batches=job.size)
