"""The settings that a figure's panels stand for, so that their snippets can reproduce it."""

from callbacks.lanes import Settings
from layouts.learn.studies import STUDIES


def shown_settings(settings: Settings) -> list[Settings]:
    """Those of each panel if a figure is open, and otherwise just `settings`."""
    options = settings.options
    if (options["view"], options["topic"]) != ("learn", "figures"):
        return [settings]
    queries = dict.fromkeys(
        panel.query(settings.scenario) for panel in STUDIES[options["figure"]].panels
    )
    return [Settings(query) for query in queries]
