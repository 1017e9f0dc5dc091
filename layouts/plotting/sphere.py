"""The receiver in three dimensions, with its patches as true caps. Lengths are in µm."""

import math
from typing import Any, NamedTuple

import numpy as np

from layouts.plotting.figures import MODEL_LINES, MUTED, Figure, Trace, base_layout
from mcrx_core import Patches, Scenario
from mcrx_core.basics.arrays import Floats
from mcrx_core.geometry.patches import unit_vectors
from mcrx_core.models.channels import direction

Camera = tuple[float, float, float]

HOME: Camera = (1.18, 0.5, 0.36)
SPHERE_COLOUR = "#d3dbe6"
PATCH_COLOUR = "#5b3fb5"

_LIGHT = {
    "lighting": {"ambient": 0.62, "diffuse": 0.5, "specular": 0.08, "roughness": 0.7}
    # Plotly drops normals below this size, which would leave small caps unlit.
    | {"vertexnormalsepsilon": 0, "facenormalsepsilon": 0},
    "lightposition": {"x": -1e4, "y": 2e4, "z": 1e3},
}
# Flat triangles sag below the true surface. The caps ride this far above, so none is swallowed.
_LIFT = 1.003


class Transmitter(NamedTuple):
    """Its distance and radius in µm, and its θ and φ, or None if directions are averaged."""

    r_0: float
    r_T: float
    direction: tuple[float, float] | None

    @classmethod
    def of(cls, s: Scenario) -> "Transmitter":
        return cls(s.r_0, s.r_T, direction(s))

    @property
    def centre(self) -> Floats:
        """If directions are averaged, one that is easy to see stands in."""
        return self.r_0 * unit_vectors(*self.direction or (math.pi / 2, 1.75))


def receiver_figure(patches: Patches, tx: Transmitter | None) -> Figure:
    """The receiver, and the transmitter if there is one, to scale."""
    traces = [ball("Receiver", patches.r_R, SPHERE_COLOUR), caps(patches)]
    low, high = np.full(3, -patches.r_R), np.full(3, patches.r_R)
    if tx:
        traces += _transmitter(tx, patches.r_R)
        low, high = np.minimum(low, tx.centre - tx.r_T), np.maximum(high, tx.centre + tx.r_T)
    return scene(traces, low, high, 1.1 if tx else 0.86)


def scene(traces: list[Trace], low: Floats, high: Floats, zoom: float = 0.86) -> Figure:
    """A figure that frames the box from `low` to `high` without distortion."""
    middle, reach = (low + high) / 2, 0.51 * np.max(high - low)
    axes = {
        f"{name}axis": {"visible": False, "showspikes": False, "range": [c - reach, c + reach]}
        for name, c in zip("xyz", middle.tolist(), strict=True)
    }
    view = {
        "camera": {"eye": dict(zip("xyz", HOME, strict=True))},
        "aspectmode": "manual",
        "aspectratio": dict.fromkeys("xyz", zoom),
        "dragmode": "turntable",
    }
    layout = {
        "scene": axes | view,
        "margin": dict.fromkeys("lrtb", 0),
        "showlegend": False,
    }
    return {"data": traces, "layout": base_layout() | layout}


def pointer(name: str, start: Floats, end: Floats, colour: str) -> Trace:
    """A line with a dot at its `end`."""
    return {
        "type": "scatter3d",
        "name": name,
        **dict(zip("xyz", np.array([start, end]).T.tolist(), strict=True)),
        "mode": "lines+markers",
        "line": {"color": MUTED, "width": 3},
        "marker": {"size": [0, 10], "color": colour, "opacity": 1},
        "hovertemplate": f"{name}<extra></extra>",
    }


def _transmitter(tx: Transmitter, r_R: float) -> list[Trace]:
    """The fusion transmitter as a translucent ball, with the point transmitter at its centre."""
    where = "θ = {:g}, φ = {:g} rad".format(*tx.direction) if tx.direction else "any direction"
    details = f"Transmitter<br>{tx.r_0:g} µm away, {where}<br>radius {tx.r_T:g} µm (MTAR)"
    hover = {"hoverinfo": "all", "hovertemplate": f"{details}<extra></extra>"}
    membrane = ball("Fusion transmitter", tx.r_T, MODEL_LINES["MTAR"]["color"], tx.centre)
    nearest = tx.centre * r_R / tx.r_0
    point = pointer("Point transmitter", nearest, tx.centre, MODEL_LINES["PTAR"]["color"])
    return [membrane | hover | {"opacity": 0.35}, point | hover]


def ball(name: str, radius: float, colour: str, centre: Floats | None = None) -> Trace:
    whole = {"theta": [0], "phi": [0], "alpha": [math.pi]}
    return _mesh(name, whole, radius, centre) | {"color": colour, "hoverinfo": "none"}


def caps(patches: Patches, values: Floats | None = None, title: str = "") -> Trace:
    """All patches as one mesh, coloured by `values` if there are any."""
    columns = [np.arange(1, len(patches) + 1), np.degrees(patches.theta), np.degrees(patches.phi)]
    columns += [patches.radius, 100 * patches.share]
    details = (
        "Patch %{customdata[0]}<br>θ = %{customdata[1]:.1f}°, φ = %{customdata[2]:.1f}°"
        "<br>radius %{customdata[3]:.3~g} µm<br>%{customdata[4]:.3~g} % of the surface"
    )
    shapes = {"theta": patches.theta, "phi": patches.phi, "alpha": patches.half_angle}
    colour: Trace = {"color": PATCH_COLOUR}
    if values is not None:
        columns.append(values)
        shapes["values"] = values
        details += f"<br>{title}: %{{customdata[5]:.4~g}}"
        bar = {"title": {"text": title, "side": "right"}, "thickness": 10, "len": 0.8}
        colour = {"colorscale": "Viridis", "cmin": 0, "cmax": float(values.max()) or 1}
        colour["colorbar"] = bar | {"outlinewidth": 0}
    shapes["details"] = np.column_stack(columns)
    short = {key: array.astype(np.float32) for key, array in shapes.items()}
    mesh = _mesh("Patches", short, _LIFT * patches.r_R, None)
    return mesh | colour | {"hovertemplate": f"{details}<extra></extra>"}


def _mesh(name: str, shapes: dict[str, Any], radius: float, centre: Floats | None) -> Trace:
    """Caps of half-angle `alpha` at (`theta`, `phi`). assets/shared/caps.mjs triangulates them."""
    sphere = {"radius": radius, "centre": [0, 0, 0] if centre is None else centre.tolist()}
    return {"type": "mesh3d", "name": name, "meta": {"caps": shapes | sphere}, **_LIGHT}
