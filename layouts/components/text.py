"""Numbers and symbols as people read them."""

import html as markup
import math
import re
from typing import Any

from dash import html

from mcrx_core import FIELDS, Scenario
from mcrx_core.basics.fields import Choice, number_text
from mcrx_core.detection.ber import SMALLEST_BER

# Only a one-letter symbol takes a subscript, so that a name such as region_fraction stays whole.
_SUBSCRIPT = re.compile(r"(?<=(?<![A-Za-z])\w)_([A-Za-z0-9σ∞]+)")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 3) -> str:
    """A value to `digits` significant figures, with a power of ten where it needs one."""
    if math.isnan(value):
        return "–"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if -3 <= power < 6:
        return f"{value:,.{max(0, digits - 1 - power)}f}".replace("-", "−").replace(",", "\u202f")
    return f"{mantissa.replace('-', '−')} × 10{str(power).translate(_SUPERSCRIPT)}"


def percent(share: float, digits: int = 3) -> str:
    return "–" if math.isnan(share) else f"{number(100 * share, digits)} %"


def error_rate(ber: float) -> str:
    floor = str(round(math.log10(SMALLEST_BER))).translate(_SUPERSCRIPT)
    return number(ber) if ber else f"< 10{floor}"


def sentence(label: str) -> str:
    return label[:1].upper() + label[1:]


def rich(text: str) -> list[Any]:
    """Text with its subscripts, as in `r_R`, set as such: children for a component."""
    return [html.Sub(part) if i % 2 else part for i, part in enumerate(_SUBSCRIPT.split(text))]


def plot_text(text: str) -> str:
    """The same for Plotly, which would read any other markup in `text` as its own."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", markup.escape(text, quote=False))


def quantity(label: str, symbol: str, unit: str) -> str:
    """An axis title or a column header, such as “Bit interval T_b (s)”."""
    return " ".join(filter(None, [sentence(label), symbol, unit and f"({unit})"]))


def setting(name: str, value: Any) -> str:
    """One value of a field, such as “r_0 = 20 µm”."""
    field = FIELDS[name]
    if isinstance(field, Choice):
        word = field.options[value].lower()
        return word if name == "distribution" else f"{value} {name}".replace("_", " ")
    if name == "custom_patches":
        return f"{len(value)} custom patches" if value else ""
    if value is None:
        return f"{field.symbol} averaged"
    # Angles come from π, and would fill the line. Other values are shown as they were given.
    shown = f"{value:.4g}" if field.unit == "rad" else number_text(value)
    return f"{field.symbol or name} = {shown} {field.unit}".strip()


def differences(scenarios: list[Scenario]) -> list[str]:
    """A label for each scenario: its values of the fields in which they are not all alike."""
    names = [name for name in FIELDS if len({getattr(s, name) for s in scenarios}) > 1]
    labels = [
        ", ".join(setting(name, getattr(s, name)) for name in names if name != "custom_patches")
        for s in scenarios
    ]
    if "custom_patches" in names and len(set(zip(labels, scenarios, strict=True))) > len(
        set(labels)
    ):
        layouts = list(dict.fromkeys(s.custom_patches for s in scenarios))
        labels = [
            f"{label}, layout {layouts.index(s.custom_patches) + 1}".lstrip(", ")
            for label, s in zip(labels, scenarios, strict=True)
        ]
    return labels
