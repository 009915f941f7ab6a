"""How quickly the planning board shows, pans, zooms and repairs, in Chromium.

    python -m benchmarks.board [--operations 2000 20000] [--shop FILE ...]

A shop's file needs a schedule beside it, such as week.schedule.json for week.json. It needs the
`dev` extra and `chromium` on PATH.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles

import shoptwin
from benchmarks.generate import generate_shop
from shoptwin.shop.objectives import measured
from tests.dashboard.board_steps import board_note, board_ready, hold_step
from tests.dashboard.browsing import chromium, go_to, new_tab, server, settled

# Zooms in from the whole plan, pans and zooms out, a notch a frame. Gives the frames' lengths.
_FRAMES = """async (area) => {
    const { x, y, width } = area.getBoundingClientRect(), lengths = [];
    const middle = { clientX: x + width / 2, clientY: y };
    const turns = [{ deltaY: -6, ctrlKey: true }, { deltaX: 12 }, { deltaY: 6, ctrlKey: true }];
    let last = await new Promise(requestAnimationFrame);
    for (const turn of turns.flatMap((each) => Array(80).fill(each))) {
        area.dispatchEvent(new WheelEvent("wheel", { ...middle, ...turn }));
        const now = await new Promise(requestAnimationFrame);
        lengths.push(now - last);
        last = now;
    }
    return lengths;
}"""
_TITLES = (
    "Operations",
    "Overview",
    "First visit",
    "Again",
    "Frame, median",
    "Frame, 95%",
    "Repair",
)


def seconds(work: Callable[[], object]) -> str:
    began = time.perf_counter()
    work()
    return f"{time.perf_counter() - began:.1f} s"


def generated(operations: int) -> shoptwin.Plan:
    machines = max(3, min(100, operations // 40))
    shop = generate_shop(operations, machines, machines * 3 // 5, max(1, machines // 4), 1)
    return shoptwin.solve(shop, time_limit=10, seed=1)


def given(path: Path) -> shoptwin.Plan:
    shop = shoptwin.load(path)
    schedule = shoptwin.load_schedule(path.with_suffix(".schedule.json"), shop)
    return shoptwin.Plan(shop, (measured(shop, schedule),))


def figures(plan: shoptwin.Plan) -> list[str]:
    """The board is first opened from the Overview, which has read and replayed the plan."""
    with tempfile.TemporaryDirectory() as folder, server(folder) as address, chromium() as browser:
        page = new_tab(browser, [])
        page.goto(f"{address}/review")
        settled(page)
        shoptwin.save(plan, Path(folder, "plan.json"))
        opening, visits = seconds(lambda: go_to(page, "Overview")), []
        for _ in range(2):
            go_to(page, "Review")
            visits.append(seconds(lambda: (go_to(page, "Schedule"), board_ready(page))))
        frames = page.locator(".board .window").evaluate(_FRAMES)
        hold_step(page, plan.shop.jobs[len(plan.shop.jobs) // 2].id, lengths=2)
        repair = seconds(lambda: (page.mouse.up(), board_ready(page)))
        if "Not saved yet" not in board_note(page).inner_text():
            repair += " (refused)"
    lengths = (f"{length:.0f} ms" for length in (median(frames), quantiles(frames, n=20)[-1]))
    return [f"{len(plan.recommended.operations):,}", opening, *visits, *lengths, repair]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, nargs="*", default=[2000, 20_000])
    parser.add_argument("--shop", type=Path, nargs="*", default=[])
    asked = parser.parse_args()
    rows = [figures(generated(operations)) for operations in asked.operations]
    rows += [figures(given(path)) for path in asked.shop]
    for row in (_TITLES, ["---"] * len(_TITLES), *rows):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
