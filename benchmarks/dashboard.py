"""How long each page takes to show in Chromium, and how large the report is.

    python -m benchmarks.dashboard [--operations 2000] [--time-limit 10]
    python -m benchmarks.dashboard ../shared/data/weeks/planted-16593.json --time-limit 60

It needs the `dev` extra and `chromium` on PATH. The clock runs from the click until the page's
script has run and its charts, board or floor are painted. Processor time is that of the server and
the browser together; it depends less on what else the machine is doing.
"""

import argparse
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Page

import shoptwin
from benchmarks.generate import generate_shop
from shoptwin.dashboard.app.shell import PAGES
from shoptwin.shop.display import count
from shoptwin.shop.plan import Plan
from tests.dashboard.browsing import chromium, expect, go_to, server, settled

# The second frame begins when the first has been painted.
_PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# Tabs that show a schedule are timed like pages, until their answer has this label.
_TABS = {"What if": {"Two plans side by side": "Side by side"}}


class Took(NamedTuple):
    seconds: float
    server: float
    browser: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} ({self.server:.1f} + {self.browser:.1f})"


def processor_seconds() -> tuple[float, float]:
    """What the server and the browser have used so far."""
    server_used = browser_used = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            used = sum(process.cpu_times()[:2])
            server_used += used * ("dashboard" in process.cmdline())
            browser_used += used * ("chrom" in process.name())
    return server_used, browser_used


def timed(work: Callable[[], object]) -> Took:
    before, began = processor_seconds(), time.perf_counter()
    work()
    seconds, after = time.perf_counter() - began, processor_seconds()
    return Took(seconds, after[0] - before[0], after[1] - before[1])


def painted(page: Page) -> None:
    settled(page)
    if page.title().startswith("Schedule"):
        expect(page.locator('.board[aria-busy="false"], .main-svg').first).to_be_visible()
    if page.title().startswith("Floor"):
        expect(page.frame_locator("iframe").locator(".station").first).to_be_visible()
    for frame in page.frames:
        frame.wait_for_load_state()
        frame.evaluate(_PAINTED)


def visits(page: Page) -> Iterator[tuple[str, Took]]:
    def open_page(name: str) -> None:
        go_to(page, name)
        painted(page)

    def open_tab(name: str, label: str) -> None:
        page.get_by_role("tab", name=name).click()
        expect(page.locator(".tw-answer small", has_text=label)).to_be_visible()
        painted(page)

    for name in (*list(PAGES)[1:], "Overview"):
        yield name, timed(partial(open_page, name))
        for tab, label in _TABS.get(name, {}).items():
            yield f"{name}: {tab}", timed(partial(open_tab, tab, label))


def other_plan(page: Page) -> Took:
    page.get_by_role("combobox", name="Plan").click()

    def choose() -> None:
        page.get_by_role("option", name="other", exact=True).click()
        expect(page).to_have_url(re.compile("plan=other"))
        painted(page)

    return timed(choose)


def time_pages(folder: Path) -> None:
    with chromium() as browser:
        # Not the tests' tab, which passes every request through Python and has no cache.
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(600_000)
        began = time.perf_counter()
        with server(folder) as address:
            listening = time.perf_counter() - began
            cold = timed(lambda: (page.goto(address), painted(page)))
            print(f"The server listens after {listening:.1f} s.")
            print("Seconds, and in brackets the processor time of the server + the browser.\n")
            print("| Page | First visit | Again |\n|---|---|---|")
            print(f"| The first page, which reads and replays the plan | {cold} | |")
            first, again = dict(visits(page)), dict(visits(page))
            for name, took in first.items():
                print(f"| {name} | {took} | {again[name]} |")
            print(f"| Another plan, which is read and replayed | {other_plan(page)} | |")


def plan_for(given: argparse.Namespace) -> Plan:
    if given.plan:
        return shoptwin.load_plan(given.plan)
    if given.shop:
        shop = shoptwin.load(given.shop)
    else:
        machines = max(3, given.operations // 40)
        workers, agvs = machines * 3 // 5, max(1, machines // 4)
        shop = generate_shop(given.operations, machines, workers, agvs, 1)
    return shoptwin.solve(shop, time_limit=given.time_limit, seed=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shop", nargs="?", help="a shop to plan, instead of a made-up one")
    parser.add_argument("--plan", help="a plan to show, instead of searching for one")
    parser.add_argument("--operations", type=int, default=2000, help="of the made-up shop")
    parser.add_argument("--time-limit", type=float, default=10, help="for the search, in seconds")
    plan = plan_for(parser.parse_args())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The newest is opened first, and side by side it is compared with its namesake.
        for title in ("other", "plan-earlier", "plan"):
            shoptwin.save(plan, folder / f"{title}.json")
        written = timed(lambda: shoptwin.report(plan, folder / "report.html")).seconds
        size = (folder / "report.html").stat().st_size / 1e6
        steps, schedules = len(plan.recommended.operations), len(plan.schedules)
        print(f"{count(steps, 'operation')}, {count(schedules, 'schedule')}")
        print(f"Report: {size:.1f} MB, written in {written:.1f} s")
        time_pages(folder)


if __name__ == "__main__":
    main()
