"""One operation from its rows on the machines' and the workers' list."""

from collections import Counter, defaultdict
from dataclasses import fields
from typing import Any

from shoptwin.formats.tables.schedules.columns import MACHINES, WORKERS
from shoptwin.formats.tables.schedules.complete import Draft
from shoptwin.formats.tables.schedules.entries import COLUMNS, Entry
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment


def groups_of(shop: Shop, entries: list[Entry]) -> list[list[Entry]]:
    """The rows that tell of one operation or trip. One that a list repeats stays repeated."""
    groups: dict[tuple[Any, ...], list[Entry]] = defaultdict(list)
    seen: Counter[tuple[Any, ...]] = Counter()
    for entry in entries:
        key = (entry.kind, *_step(entry))
        seen[key, entry.list_name] += 1
        groups[key, seen[key, entry.list_name]].append(entry)
    if {MACHINES, WORKERS} <= {entry.list_name for entry in entries}:
        for entry, *others in groups.values():
            if entry.kind is Assignment and not others:
                _fault_if_one_sided(shop, entry)
    return list(groups.values())


def _step(entry: Entry) -> tuple[str, int, int]:
    lot = entry.values.get("lot", entry.planned.lot if entry.planned else 1)
    return entry.values["job"], entry.values["op"], lot


def _fault_if_one_sided(shop: Shop, entry: Entry) -> None:
    manned = getattr(entry.planned, "worker", entry.values.get("worker"))
    if manned or entry.list_name == WORKERS:
        other = MACHINES if entry.list_name == WORKERS else WORKERS
        entry.row.fault(
            None,
            f"{step_label(shop, *_step(entry))} is here, but not on the list {other}. Add or "
            f"delete it on both lists, or delete the whole list {WORKERS}.",
        )


def merged(group: list[Entry], edited: bool) -> Draft:
    """The exported values with the edits from every list; a fault where two edits differ."""
    planned = next((entry.planned for entry in group if entry.planned), None)
    values = {each.name: getattr(planned, each.name) for each in fields(planned)} if planned else {}
    if edited and "setup" in values:
        values["setup"] = None  # Any edit may change the order on a machine, and so its set-ups.
    if edited and not any("end" in entry.values for entry in group):
        values["end"] = None
    editors: dict[str, Entry] = {}
    for entry in group:
        for name, value in entry.edits.items():
            first, title = editors.setdefault(name, entry), COLUMNS[name]
            if first is entry:
                values[name] = value
            elif values[name] != value:
                entry.row.fault(title, f"differs from {first.row.place(title)}. Make them agree.")
    return values, group[0].row
