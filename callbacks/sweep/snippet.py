"""Python that reproduces a sweep."""

import textwrap

from callbacks.lanes import Settings
from callbacks.sweep.plan import Plan, plan_sweep
from mcrx_core import RESULTS


def snippet(settings: Settings) -> str:
    plan = plan_sweep(settings)
    axes = {plan.parameter: plan.xs}
    for name in plan.members[0].changes:
        axes[name] = [member.changes[name] for member in plan.members]
    aims = plan.target is not None and plan.map_axis is None
    lines = ["from mcrx_core import sweep"]
    lines += ["from mcrx_core.studies.findings import read_off"] * aims + ["", "axes = {"]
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
            *(_crossings(plan) if aims else []),
            "",
        ]
    )


def _crossings(plan: Plan) -> list[str]:
    family = [*plan.members[0].changes]
    keys = family + ["model"] * RESULTS[plan.result].per_model
    x, y = repr(plan.parameter), repr(plan.result)
    curves = f"table.groupby({keys!r}, sort=False)" if keys else "[((), table)]"
    return [
        "",
        "    # Where each curve reaches the target. solve_for does the same without a sweep.",
        f"    for key, curve in {curves}:",
        f"        fixed = dict(zip({keys!r}, key))",
        '        model = fixed.pop("model", "PTAR")',
        f"        xs, ys = curve[{x}].tolist(), curve[{y}].tolist()",
        f"        question = {x}, {y}, {plan.target!r}",
        "        found = read_off(scenario, *question, xs, ys, model=model, fixed=fixed)",
        "        print(*key, found.bounds or found)",
    ]
