"""The floor animation: the twin's log as a page that plays by itself in the browser."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC
from itertools import accumulate, pairwise
from typing import Any

from shoptwin.layouts.drawing import place_of, positions
from shoptwin.reporting import looks
from shoptwin.reporting.figures.axes import clock_ahead, unit_milliseconds
from shoptwin.reporting.figures.bars import has_outside
from shoptwin.reporting.looks import Look
from shoptwin.reporting.markup import asset, script_data
from shoptwin.reporting.view import View
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, lot_label, plain, resource_label
from shoptwin.shop.model import OUTSIDE, Shop
from shoptwin.twin.events import Kind

_SECONDS_TO_PLAY = 90
_SECONDS_A_DRIVE = 0.5
# Where two hold at once, the later one shows.
_LOOKS = {
    "idle": looks.IDLE,
    "rest": looks.REST,
    "paused": looks.PAUSED,
    "closed": looks.CLOSED,
    "out of service": looks.OUT_OF_SERVICE,
    "at charger": looks.AT_CHARGER,
    "charging": looks.CHARGING,
    "past": looks.PAST,
    "empty": looks.EMPTY,
    "loaded": looks.LOADED,
    "outside": looks.OUTSIDE,
    "unattended": looks.UNATTENDED,
    "set-up": looks.SETUP,
    "processing": looks.PROCESSING,
    "held": looks.HELD,
}
_NAMES = {look: name for name, look in _LOOKS.items()}
_RANKS = {look: rank for rank, look in enumerate(_NAMES)}
# Start, end, look and two lines of text.
State = tuple[float, float, Look, str, str]


def floor_page(view: View) -> str:
    return str(
        asset("floor.html").format(
            style=asset("blocks.css") + asset("floor.css"),
            film=script_data(film(view)),
            script=asset("floor.js"),
        )
    )


def film(view: View) -> dict[str, Any]:
    """What assets/floor.js plays."""
    shop, run, layout = view.shop, view.real_run, view.shop.layout
    points = positions(layout) if layout else _grid(shop)
    point = {key: i for i, key in enumerate(points)}
    states = _states(view)
    texts = {"": 0}
    chargers = dict(shop.battery.chargers if shop.battery else ())

    def acting(role: str, name: str) -> dict[str, Any]:
        rows = [
            [start, end, _NAMES[look], *(texts.setdefault(t, len(texts)) for t in lines)]
            for start, end, look, *lines in _flattened(states[role, name])
        ]
        return {"id": plain(name), "label": plain(resource_label(shop, name)), "states": rows}

    def stop(station: str) -> int:
        return point[place_of(layout, station) if layout else station]

    def box(name: str, station: str, first: bool) -> dict[str, Any]:
        """A group has a box for each machine. With a layout, the first counts all that wait."""
        machine = shop.singles.get(name)
        sharing = len(shop.members.get(station, ())) if layout else 1
        return {
            **acting("machine", name),
            "name": plain(machine.name) if machine and machine.name != name else "",
            "point": stop(station),
            "machine": machine is not None,
            "note": "Depot" if layout and name == layout.depot else "",
            "chargers": chargers.get(station, 0) * first,
            "buffer": machine.buffer * sharing if machine and machine.buffer is not None else None,
            "levels": run.buffer_levels.get(station, ()) if first else (),
        }

    boxes = [
        box(name, station, not n)
        for station in (layout.stations if layout else points)
        for n, name in enumerate(shop.members.get(station, [station]))
    ]
    boxes += [box(OUTSIDE, layout.depot, False)] if layout and has_outside(shop) else []

    moves = defaultdict(list)
    for e in run.events:
        if e.kind is Kind.LANE and e.origin and e.destination:
            moves[e.agv].append([e.start, e.end, point[e.origin], point[e.destination]])
    lanes = layout.tracks.lanes if layout and layout.tracks else ()
    used = {looks.IDLE} | {state[2] for rows in states.values() for state in rows}
    return {
        **_timing(view),
        "looks": {name: look._asdict() for name, look in _LOOKS.items() if look in used},
        "points": list(points.values()),
        "lanes": [[point[lane.origin], point[lane.destination]] for lane in lanes],
        "stations": boxes,
        "agvs": [
            {
                **acting("agv", agv),
                "home": stop(home),
                "moves": moves[agv],
                "charge": run.charge.get(agv, ()),
            }
            for agv, home in compile_shop(shop).start.agv_station.items()
        ],
        "workers": [acting("worker", worker) for worker in shop.worker_by_id],
        "texts": list(map(plain, texts)),
    }


def _grid(shop: Shop) -> dict[str, tuple[float, float]]:
    """A shop without a layout has its machines in rows."""
    names = [*shop.singles, *[OUTSIDE] * has_outside(shop)]
    across = math.ceil(math.sqrt(len(names) * 1.5))
    return {name: (i % across, -(i // across)) for i, name in enumerate(names)}


def _timing(view: View) -> dict[str, Any]:
    shop, (start, end) = view.shop, view.period
    events = view.real_run.events
    pace = sum(b - a for a, b in view.busy) / _SECONDS_TO_PLAY or 1
    drives = sorted(e.end - e.start for e in events if e.kind is Kind.LOADED and e.until > e.since)
    if drives:
        pace = min(pace, drives[len(drives) // 2] / _SECONDS_A_DRIVE)
    unit = unit_milliseconds(shop)
    gaps = pairwise([(0, start), *view.busy])
    return {
        "start": start,
        "end": end,
        "pace": pace,
        "quiet": [(a, b) for (_, a), (b, _) in gaps if b - a > pace],
        "unit": shop.time_unit or "",
        "unitMilliseconds": unit,
        "ahead": [(t / unit, ms) for t, ms in clock_ahead(shop) if t / unit <= end],
        "origin": shop.start.replace(tzinfo=UTC).timestamp() * 1000 if shop.start else None,
    }


def _states(view: View) -> dict[tuple[str, str], list[State]]:
    shop = view.shop
    states: dict[tuple[str, str], list[State]] = defaultdict(list)
    for role in ("machine", "worker"):
        for name, start, end in looks.closed_hours(shop, role, view.period):
            states[role, name].append((start, end, looks.CLOSED, "Away" * (role == "worker"), ""))
    for event in view.real_run.events:
        if (look := looks.look_of(shop, event)) is None or look is looks.WAIT:
            continue
        lot = lot_label(shop, event.job, event.lot or 1) if event.job else ""
        during = (event.start, event.end, look)
        if event.agv:
            doing = lot if look is looks.LOADED else ""
            states["agv", event.agv].append((*during, doing, ""))
            continue
        if event.machine:
            worker = resource_label(shop, event.worker) if event.worker else ""
            states["machine", event.machine].append((*during, lot, worker))
        if event.worker:
            states["worker", event.worker].append((*during, event.machine or "", lot))
    for away in shop.agv_unavailable:
        states["agv", away.agv].append((away.start, away.end, looks.OUT_OF_SERVICE, "", ""))
    for actor, state in _still_running(view):
        states[actor].append(state)
    if has_outside(shop):
        states["machine", OUTSIDE] = list(_counted(states["machine", OUTSIDE]))
    return states


def _counted(away: list[State]) -> Iterator[State]:
    """Any number of lots can be outside at once."""
    changes = sorted([*((s[0], 1) for s in away), *((s[1], -1) for s in away)])
    counts = accumulate(change for _, change in changes)
    for ((start, _), (end, _)), lots in zip(pairwise(changes), counts, strict=False):
        if lots and end > start:
            yield start, end, looks.OUTSIDE, count(lots, "lot"), ""


def _still_running(view: View) -> Iterator[tuple[tuple[str, str], State]]:
    """The work that was under way when the shop was replanned, which is not in the twin's log."""
    shop = view.shop
    for row in shop.progress.operations if shop.progress else ():
        if row.end > view.period[0]:
            lot, place = lot_label(shop, row.job, row.lot), row.machine
            workers = ", ".join(dict.fromkeys(resource_label(shop, s.worker) for s in row.spells))
            yield ("machine", row.machine), (row.start, row.end, looks.PAST, lot, workers)
            for spell in row.spells:
                yield ("worker", spell.worker), (spell.start, spell.end, looks.PAST, place, lot)


def _flattened(states: list[State]) -> list[State]:
    """One state at a time, in order, so that the player can search them by halving."""
    waiting = sorted(states, key=lambda state: state[0], reverse=True)
    current: list[State] = []
    flat: list[State] = []
    for start, end in pairwise(sorted({time for state in states for time in state[:2]})):
        while waiting and waiting[-1][0] <= start:
            current.append(waiting.pop())
        current = [state for state in current if state[1] > start]
        if current:
            flat.append((start, end, *max(current, key=lambda state: _RANKS[state[2]])[2:]))
    return flat
