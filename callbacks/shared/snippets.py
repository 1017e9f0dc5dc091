"""The Python file that reproduces the numbers of the open view."""

from collections.abc import Callable

from callbacks.lanes import Settings
from callbacks.learn.snippet import shown_settings
from callbacks.receptors.snippet import snippet as receptors_snippet
from callbacks.simulate.snippet import snippet as simulate_snippet
from callbacks.sweep.snippet import snippet as sweep_snippet
from mcrx_core import Scenario

_KEY_FIGURES = """\
import numpy as np

from mcrx_core import MODELS, average_ber, capacitance, channel, effective_rate, key_figures

for scenario in [{scenarios}]:
    print(scenario)
    for model in MODELS:
        try:
            figures = key_figures(scenario, model)
        except ValueError as reason:
            print(f"{{model}}: {{reason}}")
            continue
        if model == "PTAR":
            print("G_p / r_R", capacitance(scenario) / scenario.r_R)
            print("w_e", effective_rate(scenario))
        for name, value in figures.items():
            print(model, name, value)

        # The curves. Times are in s, and both responses are per released molecule.
        t = np.linspace(0, 5 * np.nan_to_num(figures["peak_time"]), 400)
        response = channel(scenario, model)
        rate, absorbed = response.hitting_rate(t), response.absorbed(t)
        ber = average_ber(scenario, model, np.arange(3 * figures["best_threshold"] + 1))
"""


def python_file(settings: Settings) -> str:
    """Only checked values reach the code, and each is written by `repr`."""
    parts = [
        f"s = {shown.scenario!r}\n\n{_BY_VIEW.get(shown.options['view'], _key_figures)(shown)}"
        for shown in shown_settings(settings)
    ]
    return (
        '"""Reproduces the numbers shown by mcrx. Lengths are in microns, times in seconds."""\n\n'
        "from mcrx_core import Scenario\n\n" + "\n".join(parts)
    )


def _key_figures(settings: Settings) -> str:
    current = settings.scenario
    given = [current, *settings.pins.values()]
    shown = dict.fromkeys(
        [*map(Scenario.as_in_paper, given), *(s for s in given if s.solver == "exact")]
    )
    return _KEY_FIGURES.format(scenarios=", ".join("s" if s == current else repr(s) for s in shown))


_BY_VIEW: dict[str, Callable[[Settings], str]] = {
    "sweep": sweep_snippet,
    "receptors": receptors_snippet,
    "simulate": simulate_snippet,
}
