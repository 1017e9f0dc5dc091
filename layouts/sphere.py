"""The receiver in three dimensions, with its patches as true caps. Lengths are in µm."""

import base64
import math
from typing import Any

import numpy as np

from layouts.figures import MODEL_LINES, MUTED, Figure, Trace, base_layout
from mcrx_core import Patches, Scenario
from mcrx_core.arrays import Floats, Ints
from mcrx_core.patches import unit_vectors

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
_RING_STEP = 0.08  # rad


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
    points, triangles = _polar_mesh(np.array([math.pi]), rings=24, spokes=48)
    vertices = radius * points[0] + (0 if centre is None else centre)
    return _mesh(name, vertices, triangles) | {"color": colour, "hoverinfo": "none"}


def caps(patches: Patches, values: Floats | None = None, title: str = "") -> Trace:
    """All patches as one mesh, coarser as they shrink; coloured by `values` if there are any."""
    alpha = patches.half_angle
    spokes = np.where(alpha > 0.08, 40, 20 if len(patches) <= 300 else 12)
    if len(patches) > 2000:
        spokes = np.where(alpha > 0.08, 40, 7)
    spokes[alpha > 0.5] = 96
    rings = np.ceil(alpha / _RING_STEP).astype(int)
    vertices, triangles, owners, start = [], [], [], 0
    for shape in np.unique(np.column_stack([rings, spokes]), axis=0):
        chosen = np.flatnonzero((rings == shape[0]) & (spokes == shape[1]))
        points, faces = _polar_mesh(alpha[chosen], *shape)
        size = points.shape[1]
        vertices.append((points @ _frames(patches, chosen)).reshape(-1, 3))
        offsets = start + size * np.arange(len(chosen))
        triangles.append((faces + offsets[:, None, None]).reshape(-1, 3))
        owners.append(np.repeat(chosen, size))
        start += size * len(chosen)
    owner = np.concatenate(owners)
    points = _LIFT * patches.r_R * np.concatenate(vertices)
    mesh = _mesh("Patches", points, np.concatenate(triangles))
    columns = [np.arange(1, len(patches) + 1), np.degrees(patches.theta), np.degrees(patches.phi)]
    columns += [patches.radius, 100 * patches.share]
    details = (
        "Patch %{customdata[0]}<br>θ = %{customdata[1]:.1f}°, φ = %{customdata[2]:.1f}°"
        "<br>radius %{customdata[3]:.3~g} µm<br>%{customdata[4]:.3~g} % of the surface"
    )
    if values is None:
        mesh["color"] = PATCH_COLOUR
    else:
        columns.append(values)
        details += f"<br>{title}: %{{customdata[5]:.4~g}}"
        bar = {"title": {"text": title, "side": "right"}, "thickness": 10, "len": 0.8}
        mesh |= {"intensity": _packed(values[owner], "f4"), "colorscale": "Viridis"}
        mesh |= {"cmin": 0, "cmax": float(values.max()) or 1, "colorbar": bar | {"outlinewidth": 0}}
    return mesh | {
        "customdata": _packed(np.column_stack(columns)[owner], "f4"),
        "hovertemplate": f"{details}<extra></extra>",
    }


def _polar_mesh(half_angles: Floats, rings: int, spokes: int) -> tuple[Floats, Ints]:
    """Unit caps about the north pole: vertices (caps, points, 3), and the triangles they share."""
    fraction = np.append(0, np.repeat(np.arange(1, rings + 1) / rings, spokes))
    azimuth = np.append(0, np.tile(2 * np.pi * np.arange(spokes) / spokes, rings))
    here = 1 + np.arange(rings * spokes).reshape(rings, spokes)
    beside = np.roll(here, -1, axis=1)
    triangles = [
        np.stack([0 * here[:1], here[:1], beside[:1]], -1),
        np.stack([here[:-1], here[1:], beside[1:]], -1),
        np.stack([here[:-1], beside[1:], beside[:-1]], -1),
    ]
    points = unit_vectors(half_angles[:, None] * fraction, azimuth)
    return points, np.concatenate(triangles).reshape(-1, 3)


def _frames(patches: Patches, chosen: Ints) -> Floats:
    """For each patch, the rows south, east and up at its centre."""
    theta, phi = patches.theta[chosen], patches.phi[chosen]
    south, east = unit_vectors(theta + np.pi / 2, phi), unit_vectors(np.pi / 2, phi + np.pi / 2)
    return np.stack([south, east, unit_vectors(theta, phi)], axis=1)


def _mesh(name: str, vertices: Floats, triangles: Ints) -> Trace:
    index = "u2" if len(vertices) < 2**16 else "u4"
    return {
        "type": "mesh3d",
        "name": name,
        **{axis: _packed(column, "f4") for axis, column in zip("xyz", vertices.T, strict=True)},
        **{axis: _packed(column, index) for axis, column in zip("ijk", triangles.T, strict=True)},
        **_LIGHT,
    }


def _packed(array: np.ndarray, dtype: str) -> dict[str, Any]:
    """An array in Plotly's binary form, a third of the size of its JSON."""
    data = base64.b64encode(array.astype(f"<{dtype}").tobytes()).decode()
    return {"dtype": dtype, "bdata": data, "shape": ",".join(map(str, array.shape))}
