import pytest

from scripts.drive import Dashboard, chromium, serve


@pytest.fixture(scope="session")
def server():
    with serve() as process:
        yield process


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def context(browser):
    shared = browser.new_context(viewport={"width": 1440, "height": 900})
    shared.grant_permissions(["clipboard-read", "clipboard-write"])
    yield shared
    shared.close()


@pytest.fixture
def dashboard(context, server):
    """A fresh page. The test fails if a script throws or logs an error."""
    page = context.new_page()
    driver = Dashboard(page, server.url)
    yield driver
    page.close()
    assert driver.errors == []
