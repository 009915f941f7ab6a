"""All that the browser needs to draw a schedule, so that panning and zooming ask for nothing."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC
from typing import Any

from shoptwin.base.collector import collector_paused
from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.dashboard.board.folds import folds_of
from shoptwin.dashboard.board.tasks import Numbers, TaskKey, Tasks, rows_of
from shoptwin.reporting import looks, theme
from shoptwin.reporting.figures.axes import clock_ahead, unit_milliseconds
from shoptwin.reporting.looks import Look
from shoptwin.reporting.view import View
from shoptwin.shop.display import lot_label, resource_label
from shoptwin.shop.model import OUTSIDE, Period, Shop
from shoptwin.shop.schedule import Trip
from shoptwin.twin.run import Run

Json = dict[str, Any]

# How the board treats a look. Any other keeps its own colour, and cannot be dragged.
_ROLES = {
    looks.PROCESSING: "work",
    looks.UNATTENDED: "work",
    looks.OUTSIDE: "work",
    looks.LOADED: "work",
    looks.SETUP: "setup",
    looks.PAST: "past",
    looks.PAUSED: "gap",
    looks.REST: "gap",
    looks.PLANNED: "planned",
}
# Past the finish there is room to drop a step, even beyond a long weekend.
_SPARE_SHARE = 0.3
_SPARE_SECONDS = 4 * 86_400


@dataclass(frozen=True)
class Drawing:
    """`key` changes with `content`, which is JSON. `number_of` finds a task in its columns."""

    run: Run
    key: str
    content: str
    number_of: dict[TaskKey, int]


def drawing_of(view: View, *, against_plan: bool = False) -> Drawing:
    """With `against_plan`, the bars include traffic, and thin ones show the planned times."""
    return view.once(_drawn_against_plan if against_plan else _drawn)


def _drawn_against_plan(view: View) -> Drawing:
    return _drawn(view, against_plan=True)


@collector_paused()
def _drawn(view: View, against_plan: bool = False) -> Drawing:
    shop, run = view.shop, view.real_run if against_plan else view.run
    tasks = Tasks(run, view.schedule if against_plan else None)
    bars = tasks.bars
    now = shop.progress.at if shop.progress else 0
    end = max(now, run.makespan or 0, max(bars["end"], default=0)) or 1
    horizon = end * (1 + _SPARE_SHARE)
    if shop.shifts:
        horizon += _SPARE_SECONDS / SECONDS_PER_UNIT[shop.time_unit or "min"]
    order_of = Numbers(shop.job_by_id)
    data = {
        "clock": _clock(shop),
        "now": now,
        "end": end,
        "horizon": horizon,
        "folds": _folds(run, horizon),
        "orders": _orders(run),
        "lots": [
            {"order": order_of[job], "number": lot, "label": lot_label(shop, job, lot)}
            for job, lot in tasks.lots
        ],
        "abilities": [
            [[tasks.machines[m], [tasks.workers[w] for w in crew if w]] for m, crew in ability]
            for ability in tasks.abilities
        ],
        **_resources(run, tasks, horizon),
        "tasks": tasks.tasks,
        "bars": bars,
        "texts": list(tasks.texts),
        "looks": [_look(look) for look in tasks.looks],
        "theme": _theme(),
    }
    content = json.dumps(data, separators=(",", ":"))
    return Drawing(run, hashlib.sha256(content.encode()).hexdigest()[:16], content, tasks.number_of)


def _clock(shop: Shop) -> Json:
    """`start` is the wall clock's reading as if it were UTC, so no browser's zone shifts it."""
    return {
        "unit": shop.time_unit,
        "unitMs": unit_milliseconds(shop),
        "start": shop.start and shop.start.replace(tzinfo=UTC).timestamp() * 1000,
        "ahead": clock_ahead(shop),
    }


def _folds(run: Run, horizon: float) -> Json:
    """AGVs drive on after hours. That is worth the room only in their own rows."""
    rows = rows_of(run.schedule) + rows_of(run.shop.progress)
    return {
        "steps": folds_of(run.shop, (r for r in rows if not isinstance(r, Trip)), horizon),
        "trips": folds_of(run.shop, (r for r in rows if isinstance(r, Trip)), horizon),
    }


def _orders(run: Run) -> list[Json]:
    return [
        {
            "id": job.id,
            "name": "" if job.name == job.id else job.name,
            "family": job.family,
            "pieces": job.quantity,
            "due": job.due,
            "finish": run.finish.get(job.id),
            "late": run.lateness.get(job.id),
        }
        for job in run.shop.jobs
    ]


def _resources(run: Run, tasks: Tasks, horizon: float) -> Json:
    """Rows with the same closed hours share one list of them. A `shared` row takes many lots."""
    shop, hours, rows = run.shop, Numbers[tuple[Period, ...]](), {}
    for role, names in {
        "machine": tasks.machines,
        "worker": tasks.workers,
        "agv": tasks.agvs,
    }.items():
        closed = defaultdict(list)
        for name, start, end in _closed_hours(shop, role, horizon):
            closed[name].append((start, end))
        rows[role] = [
            {
                "id": name,
                "label": resource_label(shop, name),
                "closed": hours[tuple(sorted(closed[name]))],
                "shared": role == "machine" and name == OUTSIDE and name not in shop.singles,
                "charge": (role == "agv" and run.charge.get(name)) or None,
            }
            for name in names
            if name is not None
        ]
    return {"resources": rows, "closed": list(hours)}


def _closed_hours(shop: Shop, role: str, horizon: float) -> Iterable[tuple[str, float, float]]:
    if role == "agv":
        return ((away.agv, away.start, away.end) for away in shop.agv_unavailable)
    return looks.closed_hours(shop, role, (0, horizon))


def _look(look: Look) -> Json:
    return {**look._asdict(), "role": _ROLES.get(look, "other"), "trip": look is looks.LOADED}


def _theme() -> Json:
    return {
        "ink": theme.INK,
        "muted": theme.MUTED,
        "grid": theme.GRID,
        "panel": theme.PANEL,
        "closed": theme.CLOSED,
        "plain": theme.PROCESSING,
        "trouble": theme.TROUBLE,
        "other": theme.OTHER,
        "accepts": theme.LOADED,
        "font": theme.FONT,
    }
