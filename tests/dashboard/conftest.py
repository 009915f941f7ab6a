import pytest

from tests.dashboard.browsing import chromium, new_tab, program


@pytest.fixture(scope="module")
def browser():
    program("chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    """Fails the test if a script breaks, or the page asks another computer for anything."""
    faults = []
    page = new_tab(browser, faults)
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    page.context.close()
    assert faults == []
