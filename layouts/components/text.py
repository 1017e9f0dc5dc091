"""Numbers and symbols as people read them."""

import functools
import html as markup
import math
import re
from collections.abc import Mapping
from typing import Any

from dash import html

from mcrx_core import FIELDS, Scenario
from mcrx_core.basics.fields import Choice, Field, number_text
from mcrx_core.detection.ber import SMALLEST_BER
from mcrx_core.studies.axes import AXES

#: Lengths below this many µm are given in nm.
NM_BELOW = 0.1

# Only a one-letter symbol takes a subscript, so that a name such as region_fraction stays whole.
_SUBSCRIPT = re.compile(r"(?<=(?<![A-Za-z])\w)_([A-Za-z0-9σ∞]+)")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FLOOR = str(round(math.log10(SMALLEST_BER))).translate(_SUPERSCRIPT)

# What the user typed, and the key that a misspelt one was meant to be.
_VERBATIM = re.compile(r"(“[^”]*”|(?<=Did you mean )\w+)")
_CHOSEN = {
    "solver": {"paper": "paper's model", "exact": "exact solution"},
    "formula": {
        "auto": "automatic formula",
        "general": "any-size formula",
        "identical": "equal-size formula",
        "mean_field": "mean-field formula",
        "single": "one-patch formula",
    },
}
_PHRASES = {
    "set solver = paper": "use the paper's model alone",
    "set solver = exact": "add the exact solution",
    **{f"formula = {word}": f"the {label}" for word, label in _CHOSEN["formula"].items()},
    "tx_theta and tx_phi": "the transmitter's two angles",
    "N_v × eta": "N_v × η",
    "above r_R, or lower r_R": "or shrink the receiver",
    " G_p is so near": " the capacitance G_p is so near",
    "gives G_p =": "gives a capacitance G_p =",
    "no G_p": "no capacitance",
    "that w_e": "that the effective rate w_e",
    "P_1 or T_b": "the probability of a 1, or T_b",
    "family_values has": "the family has",
    "coverage = ": "a coverage of ",
    "ower coverage": "ower the coverage",
    "coverage cannot": "the coverage cannot",
    "Correct coverage": "Correct the coverage",
    "Correct distribution": "Correct the distribution",
    "while distribution": "while the distribution",
    "Correct custom_patches": "Correct the custom patches",
    "custom_patches (custom patches)": "the list of custom patches",
    "custom_patches cover": "the custom patches cover",
    "custom_patches": "custom patches",
    "k_on (binding rate)": "the binding rate k_on",
    "patch_radius sets coverage": "the patch radius sets the coverage",
    "angle_unit": "the unit of the angles",
    "columns and size_unit": "the columns and the unit of the sizes",
    "size_unit": "the unit of the sizes",
    "first_row": "the first row",
}
# A symbol needs no name in a formula, or just after the word “radius”.
_EXPLAINED_BEFORE = re.compile(r"([+×/≥≤]|\d|radius|radius is) $")
_EXPLAINED_AFTER = re.compile(r" [+×/≥≤]")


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


def length(*values: float) -> str:
    """A length in µm, or a range of them, in nm if that reads better."""
    scale, unit = (1e3, "nm") if max(values) < NM_BELOW else (1, "µm")
    return f"{' – '.join(dict.fromkeys(number(scale * value) for value in values))} {unit}"


def given_length(value: float) -> str:
    """The same with all the digits that it was given."""
    return f"{1e3 * value:.12g} nm" if value < NM_BELOW else f"{number_text(value)} µm"


def error_rate(ber: float) -> str:
    return number(ber) if ber else f"< 10{_FLOOR}"


def sentence(label: str) -> str:
    return label[:1].upper() + label[1:]


def plain(text: str, options: Mapping[str, Field] | None = None) -> str:
    """A message of the core for the page: labels in place of code names, and quotations untouched.

    Symbols such as r_0 keep their underscore, for `rich`. `options` are further settings to name.
    """
    fields, named = {**FIELDS, **(options or {})}, set()

    def name(found: re.Match[str]) -> str:
        key, field = found[0], fields.get(found[0])
        before, after = found.string[: found.start()], found.string[found.end() :]
        if field is None or not ("_" in key or key in ("Q", "eta")):
            return key
        explained = _EXPLAINED_BEFORE.search(before) or _EXPLAINED_AFTER.match(after)
        if field.symbol and (explained or before.lower().endswith(f"{field.label.lower()} ")):
            return field.symbol
        symbol = field.symbol if key not in named or after.startswith(" =") else ""
        named.add(key)
        return f"the {field.label} {symbol}".rstrip()

    def translate(part: str) -> str:
        for phrase, words in _PHRASES.items():
            part = part.replace(phrase, words)
        for key, field in fields.items():
            if f"{key} (" in part:
                part = part.replace(f"{key} ({field.label})", f"the {field.label} {field.symbol}")
            if "one of: " in part and isinstance(field, Choice) and "_" in field.accepted:
                part = part.replace(f"Use one of: {field.accepted}.", "Choose one from its list.")
        part = re.sub(r"\b(\w+_(?:from|to)) = ([-+.\de]*\d)", r"\1 (\2)", part)
        part = re.sub(r"\w+", name, part).replace("  ", " ")
        return re.sub(r"(?<=[.?] )(the|a|custom)\b", lambda m: sentence(m[0]), part)

    parts = enumerate(_VERBATIM.split(text))
    said = "".join(part if i % 2 else translate(part) for i, part in parts)
    return sentence(said) if re.match(r"[a-z]+ ", said) else said


def subscripted(text: str) -> list[str]:
    """Text in parts, of which every second one is a subscript. Quotations have none."""
    parts = [""]
    for i, piece in enumerate(_VERBATIM.split(text)):
        first, *rest = [piece] if i % 2 else _SUBSCRIPT.split(piece)
        parts[-1] += first
        parts += rest
    return parts


def rich(text: str) -> list[Any]:
    """Text with its subscripts, as in `r_R`, set as such: children for a component."""
    return [html.Sub(part) if i % 2 else part for i, part in enumerate(subscripted(text))]


@functools.lru_cache(maxsize=1024)
def plot_text(text: str) -> str:
    """The same for Plotly, which would read any other markup in `text` as its own."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", markup.escape(text, quote=False))


def quantity(label: str, symbol: str, unit: str) -> str:
    """An axis title or a column header, such as “Bit interval T_b (s)”."""
    return " ".join(filter(None, [sentence(label), symbol, unit and f"({unit})"]))


def setting(name: str, value: Any) -> str:
    """One value of a field, such as “r_0 = 20 µm”."""
    field = FIELDS.get(name) or AXES[name]
    if isinstance(field, Choice):
        word = field.options[value].lower()
        return _CHOSEN[name][value] if name in _CHOSEN else word
    if name == "custom_patches":
        return f"{len(value)} custom patches" if value else ""
    if value is None:
        return "perfect patches" if name == "reactivity" else f"{field.symbol} averaged"
    if field.unit == "µm":
        return f"{field.symbol} = {given_length(value)}"
    # Angles come from π and a reactivity from k_on, and would fill the line. Others are as given.
    shown = number_text(
        float(f"{value:.4g}") if field.unit == "rad" or name == "reactivity" else value
    )
    if name == "N_p" and value >= 1e4:
        shown = f"{value:,}".replace(",", "\u202f")
    return f"{field.symbol or field.label} = {shown} {field.unit}".strip()


def differences(scenarios: list[Scenario]) -> list[str]:
    """A label for each scenario: its values of the fields in which they are not all alike."""
    names = [name for name in FIELDS if len({getattr(s, name) for s in scenarios}) > 1]

    def label(s: Scenario) -> str:
        # Of the coverage and the radius, each scenario names only the one that it holds.
        follows = "coverage" if s.patch_radius else "patch_radius"
        own = [name for name in names if name not in ("custom_patches", follows)]
        if "patch_radius" in names and not s.patch_radius and "coverage" not in own:
            own.append("coverage")
        return ", ".join(setting(name, getattr(s, name)) for name in own)

    labels = [label(s) for s in scenarios]
    if "custom_patches" in names and len(set(zip(labels, scenarios, strict=True))) > len(
        set(labels)
    ):
        layouts = list(dict.fromkeys(s.custom_patches for s in scenarios))
        labels = [
            f"{label}, layout {layouts.index(s.custom_patches) + 1}".lstrip(", ")
            for label, s in zip(labels, scenarios, strict=True)
        ]
    return labels
