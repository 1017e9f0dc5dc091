"""Arriving by a link or a lesson, and finding the way back to it."""

from playwright.sync_api import expect

from layouts.learn.lessons import LESSONS


def entries(dashboard):
    return dashboard.page.evaluate("history.length")


def test_a_mailed_link_opens_and_stays_one_step_back(dashboard):
    page, back = dashboard.page, dashboard.page.locator("#way-back")
    page.goto(f"{dashboard.url}/?view=learn&amp;fbclid=1&amp;N_p=13&#38;coverage=0.1).")
    page.wait_for_url(link := f"{dashboard.url}/?view=learn&N_p=13&coverage=0.1")
    before = entries(dashboard.settle())
    assert back.is_hidden() and dashboard.alerts() == []
    for count, differs in [("20", True), ("13", False), ("30", True)]:
        assert dashboard.type("N_p", count).page.is_visible("#way-back") == differs
    assert entries(dashboard) == before + 1
    page.reload()
    dashboard.settle().click("Back to the link")
    assert page.url == link and back.is_hidden()
    dashboard.type("k_d", "2").page.go_back()
    assert dashboard.settle().page.url == link and page.input_value("#k_d") == "0.8"


def test_a_bare_page_has_no_way_back_until_a_lesson_starts(dashboard):
    page = dashboard.open().page
    before = entries(dashboard)
    dashboard.click("Learn").type("N_p", "20").page.reload()
    assert entries(dashboard.settle()) == before and page.is_hidden("#way-back")

    dashboard.call("shared/settings", "changeSettings", {"topic": "figures", "figure": "df"})
    expect(page.locator(".figure-list [aria-pressed=true]")).to_contain_text("Fig. 7")

    page.set_viewport_size({"width": 1280, "height": 720})
    for name in ("fusion", "spread"):
        page.click("#lesson-menu summary")
        dashboard.click(LESSONS[name].question, "link")
        for control in LESSONS[name].controls:
            expect(page.locator(f"#{control}")).to_be_in_viewport(ratio=0.9)
    dashboard.type("region_fraction", "0.8").click("Restart lesson")
    assert page.input_value("#region_fraction") == "0.4" and dashboard.setting("lesson") == "spread"
