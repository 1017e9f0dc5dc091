import pytest

from scripts.drive import Dashboard, chromium, serve

SIZE = {"width": 1440, "height": 900}


@pytest.fixture(scope="session")
def server():
    with serve() as process:
        yield process


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def context(browser):
    shared = browser.new_context(viewport=SIZE)
    shared.grant_permissions(["clipboard-read", "clipboard-write"])
    yield shared
    shared.close()


@pytest.fixture(scope="session")
def tab(context, server):
    """One for all the tests: with its scripts compiled, the page loads in half the time."""
    return Dashboard(context.new_page(), server.url)


@pytest.fixture
def dashboard(tab):
    """The tab, as if new. The test fails if a script throws or logs an error."""
    page = tab.page
    page.bring_to_front()
    yield tab
    errors = tab.errors.copy()
    page.unroute_all(behavior="ignoreErrors")
    page.goto(f"{tab.url}/healthz")
    page.mouse.up()
    page.mouse.move(0, 0)
    page.set_viewport_size(SIZE)
    page.emulate_media(reduced_motion="null")
    devtools = page.context.new_cdp_session(page)
    devtools.send("Page.resetNavigationHistory")
    devtools.detach()
    tab.errors.clear()
    assert errors == []
