"""The three models in plain words, and the switches that show them and serve as their legend."""

from dash import html

from layouts.components.widgets import attributes

#: Each model's name, what it supposes, and what its letters stand for.
MODEL_WORDS = {
    "PTFR": (
        "Ideal cell",
        "Point source; the whole cell absorbs",
        "Point Transmitter, Fully absorbing Receiver. The best that any cell could do.",
    ),
    "PTAR": (
        "Patchy cell",
        "Point source; only the patches absorb",
        "Point Transmitter, Absorbing-patch Receiver. Molecules bounce off the rest of the cell.",
    ),
    "MTAR": (
        "Patchy cell, vesicles",
        "Slow release from vesicles; patches absorb",
        "Membrane-fusion Transmitter, Absorbing-patch Receiver. Molecules travel in small sacs, "
        "or vesicles, and are set free when these fuse with the transmitter's membrane.",
    ),
}


def swatch(model: str) -> html.Span:
    """A piece of the model's line."""
    return html.Span(className=f"swatch {model}")


def model_toggles() -> html.Div:
    """Buttons that show and hide each model. Where there is room, they also describe it."""
    buttons = [
        html.Button(
            [swatch(model), html.B(name), html.Span(model, className="code"), html.Small(meaning)],
            title=f"{model}: {letters}",
            **attributes(data_toggle=model, data_key="models"),
        )
        for model, (name, meaning, letters) in MODEL_WORDS.items()
    ]
    return html.Div(buttons, className="toggles", role="group", **attributes(aria_label="Models"))
