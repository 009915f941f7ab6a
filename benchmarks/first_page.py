"""How long it takes from the command `shoptwin dashboard` to its first page in Chromium.

    python -m benchmarks.first_page [--operations 2000 | --plan FILE] [--runs 5]

It needs the `dev` extra and `chromium` on PATH. The browser is running but has nothing cached. The
page counts as shown when its script has run and its charts are drawn.
"""

import argparse
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

import shoptwin
from benchmarks.generate import generate_shop
from tests.dashboard.browsing import chromium, server, settled


def first_page_seconds(browser: Browser, folder: Path) -> float:
    # Not the tests' tab, which holds up each request to see where it goes.
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.perf_counter()
    with server(folder) as address:
        page.goto(address)
        settled(page)
        seconds = time.perf_counter() - began
        page.close()
    return seconds


def write_plan(operations: int, path: Path) -> None:
    machines = max(3, operations // 40)
    shop = generate_shop(operations, machines, machines * 3 // 5, max(1, machines // 4), 1)
    shoptwin.save(shoptwin.solve(shop, time_limit=10, seed=1), path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=2000)
    parser.add_argument("--plan", type=Path, help="a plan file, in place of a generated shop")
    parser.add_argument("--runs", type=int, default=5)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        empty, planned = Path(name, "empty"), Path(name, "planned")
        planned.mkdir()
        if given.plan:
            shutil.copy(given.plan, planned)
        else:
            write_plan(given.operations, planned / "plan.json")
        called = given.plan.name if given.plan else f"A plan of {given.operations:,} operations"
        print("| Workspace | Median (s) | Least (s) | Most (s) |\n|---|---|---|---|")
        with chromium() as browser:
            for title, folder in (("Empty", empty), (called, planned)):
                times = [first_page_seconds(browser, folder) for _ in range(given.runs)]
                figures = (statistics.median(times), min(times), max(times))
                print("| {} | {:.1f} | {:.1f} | {:.1f} |".format(title, *figures))


if __name__ == "__main__":
    main()
