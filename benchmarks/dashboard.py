"""How long each page takes to show in Chromium, and how large the report is.

    python benchmarks/dashboard.py [--operations 2000] [--time-limit 10]

It needs the `dev` extra and `chromium` on PATH. A page counts as shown when its script has run and
its charts are drawn.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import shoptwin
from shoptwin.dashboard.app.shell import PAGES
from shoptwin.shop.generate import generate_shop

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.dashboard.browsing import chromium, expect, go_to, new_tab, server, settled


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def time_pages(folder: Path) -> None:
    with server(folder) as address, chromium() as browser:
        page = new_tab(browser, [])

        def show(name: str) -> None:
            go_to(page, name)
            if name == "Floor":
                expect(page.frame_locator("iframe").locator(".agv").first).to_be_visible()

        cold = seconds(lambda: (page.goto(address), settled(page)))
        print(f"First page after the server starts (loads, reads and replays): {cold:.1f} s\n")
        names = [*list(PAGES)[1:], "Overview"]
        first, again = ([seconds(partial(show, name)) for name in names] for _ in range(2))
        print("| Page | First visit (s) | Again (s) |\n|---|---|---|")
        for row in zip(names, first, again, strict=True):
            print("| {} | {:.1f} | {:.1f} |".format(*row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=2000)
    parser.add_argument("--time-limit", type=float, default=10, help="for the search, in seconds")
    given = parser.parse_args()
    machines = max(3, given.operations // 40)
    shop = generate_shop(given.operations, machines, machines * 3 // 5, max(1, machines // 4), 1)
    plan = shoptwin.solve(shop, time_limit=given.time_limit, seed=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shoptwin.save(plan, folder / "plan.json")
        written = seconds(lambda: shoptwin.report(plan, folder / "report.html"))
        size = (folder / "report.html").stat().st_size / 1e6
        print(f"{given.operations:,} operations, {len(plan.schedules)} schedules")
        print(f"Report: {size:.1f} MB, written in {written:.1f} s")
        time_pages(folder)


if __name__ == "__main__":
    main()
