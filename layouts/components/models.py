"""The switches that show and hide each model."""

from dash import html

from layouts.components.text import sentence
from layouts.components.widgets import attributes
from mcrx_core import MODELS


def model_toggles() -> html.Div:
    """Buttons that show and hide each model."""
    buttons = [
        html.Button(
            [html.Span(className=f"swatch {model}"), model],
            title=sentence(meaning),
            **attributes(data_toggle=model, data_key="models"),
        )
        for model, meaning in MODELS.items()
    ]
    return html.Div(buttons, className="toggles", role="group", **attributes(aria_label="Models"))
