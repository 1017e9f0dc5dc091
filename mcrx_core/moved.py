"""The module paths of earlier releases, which go on importing."""

import sys
from collections.abc import Mapping
from importlib import import_module

# The modules that kept their names, by the package that they went into.
_REGROUPED = {
    "basics": "arrays cache complex_parts errors fields laplace",
    "detection": "ber counts",
    "geometry": "editing patch_rows patches placement projection random_placement relaxation",
    "propagation": "response route transfer",
    "scenario": "links validity",
    "studies": "optimise results sweeps symbols",
}
#: Each earlier path within `mcrx_core`, and the modules that now hold its names.
MOVED = {
    **{old: f"{new}.{old}" for new, names in _REGROUPED.items() for old in names.split()},
    "comparison": "studies.distributions",
    "competition": "geometry.pair_sum",
    "exact.comparison": "studies.paper_error",
    "exact.directions": "studies.directions",
    "exact.results": "studies.exact_results",
    "models": "models.channels",
    "optimiser": "geometry.search",
    "patch_files.grid": "patch_files.reading tables.cells tables.contents tables.files",
    "patch_files.text": "tables.text",
    "patch_files.workbook": "tables.workbook",
    "probes": "studies.simulated_points",
    "receiver": "models.capacitance",
    "scenario": "scenario.parameters",
    "scenario_files": "scenario.files",
    "traces": "studies.curves",
}


def keep_importing(package: str, moved: Mapping[str, str]) -> None:
    """Make each old path the same module as its new one, or give it the names that it lacks."""
    for old, targets in moved.items():
        for target in targets.split():
            source = import_module(f"{package}.{target}")
            module = sys.modules.setdefault(f"{package}.{old}", source)
            vars(module).update(vars(source) | vars(module))
        parent, _, name = f"{package}.{old}".rpartition(".")
        setattr(sys.modules[parent], name, module)
