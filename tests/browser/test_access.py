"""Every view, checked by axe-core and for anything wider than the screen."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from scripts.drive import Dashboard

STATES = [
    "lesson=many&pin1=%3FN_p%3D1&coverage=0.3&solver=exact&stray=1",
    "view=sweep&sweep=r_0",
    "view=receptors",
    "view=receptors&receptor_tab=compare&compare_seeds=3",
    "view=receptors&receptor_tab=direction&N_p=2",
    "view=simulate",
    "view=simulate&simulate_tab=message",
    "view=simulate&simulate_tab=errors",
    "view=learn",
    "view=learn&topic=figures&figure=term",
    "view=learn&topic=equations",
]
_OVERFLOWS = "[...document.querySelectorAll('html, main')].some(e => e.scrollWidth > e.clientWidth)"


def violations(page):
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [(rule["id"], [node["target"] for node in rule["nodes"]][:3]) for rule in found]


# Colour does not depend on width, so two of the four pairings cover both themes and both layouts.
@pytest.mark.parametrize(("width", "height", "theme"), [(1440, 900, "light"), (390, 844, "dark")])
def test_every_view_is_accessible(browser, server, width, height, theme):
    page = browser.new_page(viewport={"width": width, "height": height}, color_scheme=theme)
    dashboard, faults = Dashboard(page, server.url).open("view=learn"), {}
    assert page.get_attribute("html", "data-theme") == theme
    for query in STATES:
        dashboard.call("shared/settings", "openLink", query)
        dashboard.settle()
        faults[query] = violations(page) + ["too wide"] * page.evaluate(_OVERFLOWS)
    page.close()
    assert {query: found for query, found in faults.items() if found} == {}
    assert dashboard.errors == []
