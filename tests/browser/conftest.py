import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import needs
from tests.browser.visitor import Visitor
from tests.servers import running

# Chromium otherwise calls its maker's hosts as it starts.
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]
expect.set_options(timeout=60_000)


@pytest.fixture
def browser():
    chromium = needs.program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory):
    """What a first run of the demo leaves. Loading is slow, so each test starts from a copy."""
    folder = tmp_path_factory.mktemp("demo")
    with running.tprflow(running.environment(folder), "demo") as (_, printed):
        assert "planner@example.org" in printed.read_text()
    return folder


@pytest.fixture
def demo(browser, demo_data, tmp_path):
    """A visitor to a new `tprflow demo`, with its real beat and worker."""
    shutil.copytree(demo_data, tmp_path / "data")
    env = running.environment(tmp_path / "data")
    with running.tprflow(env, "demo") as (address, printed):
        visitor = Visitor(browser, address, env)
        yield visitor
        assert "Traceback" not in printed.read_text(), printed.read_text()
        assert visitor.script_errors == []
