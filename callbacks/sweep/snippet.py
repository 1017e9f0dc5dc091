"""Python that reproduces a sweep."""

import textwrap

from callbacks.lanes import Settings
from callbacks.sweep.plan import plan_sweep


def snippet(settings: Settings) -> str:
    plan = plan_sweep(settings)
    axes = {plan.parameter: plan.xs}
    for name in plan.members[0].changes:
        axes[name] = [member.changes[name] for member in plan.members]
    lines = ["from mcrx_core import sweep", "", "axes = {"]
    for name, values in axes.items():
        entry = f"{name!r}: {values!r},"
        lines += textwrap.wrap(
            entry, 96, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False
        )
    scenarios = dict.fromkeys(member.scenario for member in plan.members)
    names = ["s" if scenario == settings.scenario else repr(scenario) for scenario in scenarios]
    return "\n".join(
        [
            *lines,
            "}",
            f"for scenario in [{', '.join(names)}]:",
            f"    table = sweep(scenario, {plan.result!r}, models={list(plan.models)!r}, **axes)",
            "    print(scenario)",
            "    print(table.to_csv(index=False))",
            "",
        ]
    )
