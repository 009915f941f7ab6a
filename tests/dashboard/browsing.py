"""A real dashboard server on this computer, and a real Chromium to visit it."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

# Long enough for a first compile. Nothing waits for it unless a test fails.
PATIENCE_SECONDS = 180
_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def program(name):
    """Its path. Without it the test skips, unless SHOPTWIN_REQUIRE_BROWSER is 1."""
    if not (path := shutil.which(name) or shutil.which(name, path="/usr/sbin")):
        stop = pytest.fail if os.environ.get("SHOPTWIN_REQUIRE_BROWSER") == "1" else pytest.skip
        stop(f"{name} is not on PATH")
    return path


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=_FLAGS, timeout=PATIENCE_SECONDS * 1000
        )
        expect.set_options(timeout=PATIENCE_SECONDS * 1000)
        yield browser
        browser.close()


def new_tab(browser, outside):
    """A laptop's screen. Requests to other computers are refused, and listed in `outside`."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_SECONDS * 1000)

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith(("http://127.0.0.1:", "file:", "blob:")), refuse)
    return context.new_page()


@contextmanager
def server(folder, password="", flags=()):
    """Yields the address of `shoptwin dashboard`, and ends it as a user would."""
    port = free_port()
    command = [sys.executable, "-c", "from shoptwin.cli.main import main; main()", "dashboard"]
    process = subprocess.Popen(
        [*command, str(folder), "--port", str(port), "--no-browser", *flags],
        env=os.environ | {"SHOPTWIN_PASSWORD": password},
    )
    try:
        wait_for_port(process, port)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.send_signal(signal.SIGTERM)
        try:
            process.wait(PATIENCE_SECONDS)
        finally:
            process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_port(process, port):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        assert process.poll() is None and time.monotonic() < deadline, "the server did not start"
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.02)


def settled(page):
    """Wait until the page's script has run and its charts are drawn."""
    page.wait_for_function(
        """() => document.querySelector('[data-test-script-state="notRunning"]')
            && document.querySelector('[data-testid="stMain"] [class^="tw-"]')
            && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
            && [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
                .every((chart) => chart.querySelector('.main-svg'))"""
    )


def go_to(page, name):
    page.get_by_test_id("stSidebarNavLink").filter(has_text=name).click()
    expect(page).to_have_title(f"{name} · shoptwin")
    settled(page)


def press(page, name):
    settled(page)
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, label, value):
    settled(page)
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.blur()


def download(page, name, folder):
    with page.expect_download() as arriving:
        press(page, name)
    path = folder / arriving.value.suggested_filename
    arriving.value.save_as(path)
    return path


def upload(page, name, content):
    settled(page)
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)


def sign_in(page, password):
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
