"""The card that holds a plot."""

from typing import Any

from dash import html

from layouts.components.widgets import attributes, command_button, icon


def plot_card(
    name: str, title: Any, *, tools: Any = None, over: Any = None, footer: Any = None, csv: str = ""
) -> html.Section:
    """A titled plot with the id `name`, and a menu that saves it as SVG, PNG or CSV.

    `over` lies on top of the plot. The CSV is the figure's data, or comes from the command `csv`.
    """

    def save(label: str, kind: str) -> html.Button:
        return html.Button(label, **attributes(data_save=kind, data_plot=name))

    table = command_button("Data (CSV)", csv) if csv else save("Data (CSV)", "csv")
    saves = [save("Image (SVG)", "svg"), save("Image (PNG)", "png"), table]
    summary = html.Summary(
        icon("download"), title="Save this plot", **attributes(aria_label="Save this plot")
    )
    menu = html.Details([summary, html.Div(saves, className="menu-items")], className="menu")
    graph = html.Div(id=name, className="graph")  # assets/shared/plots.mjs draws in it
    return html.Section(
        [
            html.Div([html.H2(title, id=f"{name}-title"), tools, menu], className="card-head"),
            html.Div([graph, over], className="plot"),
            footer,
        ],
        id=f"{name}-card",
        className="card plot-card",
    )
