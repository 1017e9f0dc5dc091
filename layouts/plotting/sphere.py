"""The receiver in three dimensions, with its patches as true caps. Lengths are in µm."""

import math
from typing import Any

import numpy as np

from layouts.plotting.figures import MODEL_LINES, MUTED, Figure, Trace, base_layout
from mcrx_core import Patches, Scenario
from mcrx_core.basics.arrays import Floats
from mcrx_core.geometry.patches import unit_vectors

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


def receiver_figure(scenario: Scenario, show_tx: bool, camera: Camera = HOME) -> Figure:
    """The receiver, and on request the transmitter, to scale."""
    s = scenario
    traces = [ball("Receiver", s.r_R, SPHERE_COLOUR), caps(s.patches)]
    low, high = np.full(3, -s.r_R), np.full(3, s.r_R)
    if show_tx:
        centre = tx_position(s)
        traces += transmitter(s)
        low, high = np.minimum(low, centre - s.r_T), np.maximum(high, centre + s.r_T)
    return scene(traces, low, high, camera, 1.1 if show_tx else 0.86)


def scene(
    traces: list[Trace], low: Floats, high: Floats, camera: Camera = HOME, zoom: float = 0.86
) -> Figure:
    """A figure that frames the box from `low` to `high` without distortion."""
    middle, reach = (low + high) / 2, 0.51 * np.max(high - low)
    axes = {
        f"{name}axis": {"visible": False, "showspikes": False, "range": [c - reach, c + reach]}
        for name, c in zip("xyz", middle.tolist(), strict=True)
    }
    view = {
        "camera": {"eye": dict(zip("xyz", camera, strict=True))},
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


def tx_position(scenario: Scenario) -> Floats:
    """Where the transmitter is. If directions are averaged, one that is easy to see stands in."""
    if scenario.tx_theta is None or scenario.tx_phi is None:
        return scenario.r_0 * unit_vectors(math.pi / 2, 1.75)
    return scenario.r_0 * unit_vectors(scenario.tx_theta, scenario.tx_phi)


def transmitter(scenario: Scenario) -> list[Trace]:
    """The fusion transmitter as a translucent ball, with the point transmitter at its centre."""
    s, centre = scenario, tx_position(scenario)
    where = "any direction" if s.tx_theta is None else f"θ = {s.tx_theta:g}, φ = {s.tx_phi:g} rad"
    details = f"Transmitter<br>{s.r_0:g} µm away, {where}<br>radius {s.r_T:g} µm (MTAR)"
    hover = {"hoverinfo": "all", "hovertemplate": f"{details}<extra></extra>"}
    membrane = ball("Fusion transmitter", s.r_T, MODEL_LINES["MTAR"]["color"], centre)
    ends = np.array([centre * s.r_R / s.r_0, centre])
    point = {
        "type": "scatter3d",
        "name": "Point transmitter",
        **dict(zip("xyz", ends.T.tolist(), strict=True)),
        "mode": "lines+markers",
        "line": {"color": MUTED, "width": 3},
        "marker": {"size": [0, 10], "color": MODEL_LINES["PTAR"]["color"], "opacity": 1},
    }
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
    """Caps of half-angle `alpha` at (`theta`, `phi`). assets/2-caps.js makes their triangles."""
    sphere = {"radius": radius, "centre": [0, 0, 0] if centre is None else centre.tolist()}
    return {"type": "mesh3d", "name": name, "meta": {"caps": shapes | sphere}, **_LIGHT}
