import os

import pytest
from playwright.sync_api import expect

from tests.browser.driver import chromium, find_chromium, serving

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium was not found: install it, or set CHROMIUM to its path.")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def context(browser):
    """Shared, so that Streamlit's scripts are fetched and compiled once."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(60_000)
        yield context


@pytest.fixture
def page(context):
    context.clear_cookies()  # which makes it a new visitor
    with context.new_page() as page:
        yield page


@pytest.fixture(scope="package")
def server_log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="package")
def address(browser, server_log):
    with serving(server_log) as address:
        yield address
    assert "Traceback" not in server_log.read_text()
