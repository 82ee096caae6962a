"""A dashboard server on loopback, and Chromium to visit it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import sync_playwright

from tests.support import ROOT

FROM_CHECKOUT = [sys.executable, "-m", "streamlit", "run", "app.py"]
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    names = (os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next((path for name in names if name and (path := shutil.which(name))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)


@contextmanager
def serving(log, command=FROM_CHECKOUT, cwd=ROOT, env=None):
    """Yields the address of a fresh server, whose output goes to the file `log`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ["--server.port", str(port), "--server.headless", "true"]
    with log.open("w") as output:
        server = subprocess.Popen(
            [*command, *flags], cwd=cwd, env=os.environ | (env or {}), stdout=output, stderr=output
        )
    address = f"http://localhost:{port}"
    try:
        wait_until(lambda: server.poll() is not None or is_up(address))
        assert server.poll() is None, log.read_text()
        yield address
    finally:
        server.kill()
        server.wait()


def is_up(address):
    try:
        build_opener(ProxyHandler({})).open(f"{address}/_stcore/health", timeout=2).close()
    except OSError:
        return False
    return True


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)


def settle(page):
    """Wait until the script has run and no background work shows progress."""
    for _ in range(2):
        page.wait_for_timeout(300)
        page.wait_for_selector("[data-test-script-state=notRunning]")
        page.get_by_role("progressbar").first.wait_for(state="detached", timeout=180_000)


def visit(page, address):
    page.goto(address)
    page.wait_for_selector(".st-key-navigation")
    settle(page)


def upload(page, content, name="table.csv"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(file)
    settle(page)


def download(page, label):
    """Click a download's button, and return the path of the file that arrives."""
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path()


def save_chart(page, key, kind):
    """Save a chart from its menu, and return the download."""
    page.locator(f".st-key-save_{key} button:visible").click()
    with page.expect_download() as started:
        page.get_by_text(f"{kind} for a slide").click()
    return started.value


def choose(page, label, option):
    """In a select box. A late scroll of the page closes its list, which is then opened again."""

    def is_chosen():
        page.get_by_role("combobox", name=label).click()
        try:
            page.get_by_role("option", name=option).click(timeout=3000)
        except PlaywrightTimeout:
            return False
        return True

    settle(page)
    wait_until(is_chosen)


def predicate_box(page):
    """By its role, since for a moment Streamlit keeps a replaced element, hidden."""
    return page.get_by_role("textbox", name="Predicate as text")


def type_predicate(page, text):
    predicate_box(page).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def handle(page):
    return page.get_by_role("slider", name="Threshold τ")


def grab(page):
    """Press on τ's handle, and return where."""
    handle(page).hover()
    box = handle(page).bounding_box()
    page.mouse.down()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def counts(page):
    names, texts = (page.locator(f".numbers {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return {name: float(text.replace(",", "")) for name, text in zip(names, texts, strict=True)}
