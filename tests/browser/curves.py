import pytest

from mcrx_core import Scenario, channel


def shows(dashboard, **values):
    """Whether the PTAR curve on screen is that of this scenario."""
    curve = dashboard.traces("rate")["PTAR"]
    expected = 1000 * channel(Scenario(**values), "PTAR").hitting_rate(curve["x"])
    return curve["y"] == pytest.approx(expected.tolist())
