"""The module paths of earlier releases, which go on importing."""

import sys
from collections.abc import Mapping
from importlib import import_module

#: Each earlier path within `mcrx_core`, and the modules that now hold its names.
MOVED = {
    "arrays": "basics.arrays",
    "ber": "detection.ber",
    "cache": "basics.cache",
    "comparison": "studies.distributions",
    "competition": "geometry.pair_sum",
    "complex_parts": "basics.complex_parts",
    "counts": "detection.counts",
    "editing": "geometry.editing",
    "errors": "basics.errors",
    "exact.comparison": "studies.paper_error",
    "exact.directions": "studies.directions",
    "exact.results": "studies.exact_results",
    "fields": "basics.fields",
    "laplace": "basics.laplace",
    "links": "scenario.links",
    "models": "models.channels",
    "optimise": "studies.optimise",
    "optimiser": "geometry.search",
    "patch_files.grid": "patch_files.reading tables.cells tables.contents tables.files",
    "patch_files.text": "tables.text",
    "patch_files.workbook": "tables.workbook",
    "patch_rows": "geometry.patch_rows",
    "patches": "geometry.patches",
    "placement": "geometry.placement",
    "probes": "studies.simulated_points",
    "projection": "geometry.projection",
    "random_placement": "geometry.random_placement",
    "receiver": "models.capacitance",
    "relaxation": "geometry.relaxation",
    "response": "propagation.response",
    "results": "studies.results",
    "route": "propagation.route",
    "scenario": "scenario.parameters",
    "scenario_files": "scenario.files",
    "sweeps": "studies.sweeps",
    "symbols": "studies.symbols",
    "traces": "studies.curves",
    "transfer": "propagation.transfer",
    "validity": "scenario.validity",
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
