"""One operation from its rows on the machines' and the workers' list."""

from collections import Counter, defaultdict
from dataclasses import fields
from typing import Any

from shoptwin.formats.tables.schedules.columns import MACHINES, WORKERS
from shoptwin.formats.tables.schedules.complete import Draft
from shoptwin.formats.tables.schedules.entries import COLUMNS, Entry
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Spell


def groups_of(shop: Shop, entries: list[Entry]) -> list[list[Entry]]:
    """The rows that tell of one operation or trip. One that a list repeats stays repeated."""
    groups: dict[tuple[Any, ...], list[Entry]] = defaultdict(list)
    seen: Counter[tuple[Any, ...]] = Counter()
    compiled = compile_shop(shop)
    for entry in entries:
        key = (entry.kind, *_step(entry))
        # Without a stamp, a step's rows on the workers' list are its spells.
        a_spell = compiled.handover and entry.list_name == WORKERS and not entry.planned
        seen[key, entry.list_name, entry.part] += 1
        groups[key, 1 if a_spell else seen[key, entry.list_name, entry.part]].append(entry)
    if {MACHINES, WORKERS} <= {entry.list_name for entry in entries}:
        for entry, *others in groups.values():
            if entry.kind is Assignment and all(o.list_name == entry.list_name for o in others):
                _fault_if_one_sided(shop, entry)
    return list(groups.values())


def _step(entry: Entry) -> tuple[str, int, int]:
    lot = entry.values.get("lot", entry.planned.lot if entry.planned else 1)
    return entry.values["job"], entry.values["op"], lot


def _fault_if_one_sided(shop: Shop, entry: Entry) -> None:
    manned = getattr(entry.planned, "spells", entry.values.get("worker"))
    if manned or entry.list_name == WORKERS:
        other = MACHINES if entry.list_name == WORKERS else WORKERS
        entry.row.fault(
            None,
            f"{step_label(shop, *_step(entry))} is here, but not on the list {other}. Add or "
            f"delete it on both lists, or delete the whole list {WORKERS}.",
        )


def merged(shop: Shop, group: list[Entry], edited: bool) -> Draft:
    """The exported values with the edits from every list; a fault where two edits differ."""
    planned = next((entry.planned for entry in group if entry.planned), None)
    values = {each.name: getattr(planned, each.name) for each in fields(planned)} if planned else {}
    if edited and "setup" in values:
        values["setup"] = None  # Any edit may change the order on a machine, and so its set-ups.
    if edited and not any("end" in entry.values for entry in group):
        values["end"] = None
    editors: dict[str, Entry] = {}
    parts = _parts(shop, group)
    for entry in group:
        for name, value in entry.edits.items():
            if entry in parts and (
                name == "end" or (name in Spell._fields and entry is not parts[0])
            ):
                continue
            first, title = editors.setdefault(name, entry), COLUMNS[name]
            if first is entry:
                values[name] = value
            elif values[name] != value:
                entry.row.fault(title, f"differs from {first.row.place(title)}. Make them agree.")
    if parts or values.get("stated_spells"):
        _settle_spells(values, parts, editors, planned if isinstance(planned, Assignment) else None)
    return values, group[0].row


def _parts(shop: Shop, group: list[Entry]) -> list[Entry]:
    """The rows that show a spell and not the whole step, in their order."""
    rows = [entry for entry in group if entry.list_name == WORKERS]
    if any(entry.planned for entry in rows):
        return sorted((entry for entry in rows if entry.spell), key=lambda entry: entry.part)
    job, op, lot = _step(group[0])
    step = compile_shop(shop).step_by_key.get((job, lot, op))
    partly = rows[1:] or (step and step.attended is not None)
    return sorted(rows, key=lambda entry: entry.values["start"]) if partly else []


def _settle_spells(
    values: dict[str, Any],
    parts: list[Entry],
    editors: dict[str, Entry],
    planned: Assignment | None,
) -> None:
    """Spells are as the workers' list has them. Where only the step was moved, they are dropped."""
    spells = list(planned.spells) if planned else []
    own_times = any(
        name in e.edits
        for e in parts
        for name in Spell._fields
        if e is not parts[0] or name == "end"
    )
    if planned and not own_times:
        if editors.keys() & {"start", "end", "machine"}:
            values["stated_spells"] = None
            if spells[1:]:
                remark = f"was changed, so {values['worker']} no longer hands the step over."
                next(iter(editors.values())).row.note("Start", "handover", remark)
        elif values["worker"] is not None:
            values["stated_spells"] = (spells[0]._replace(worker=values["worker"]), *spells[1:])
        return
    told = [{name: e.values.get(name, e.exported(name)) for name in Spell._fields} for e in parts]
    told[0] |= {"worker": values.get("worker"), "start": values["start"]}
    if any(None in each.values() for each in told):
        # As for a whole step, a cleared end is worked out: for one worker.
        values["stated_spells"] = None
        values["end"] = values.get("end") if "end" in editors else None
        for entry in parts[1:]:
            entry.row.fault(
                None, "a step that changes hands needs the worker, start and end of each part."
            )
        return
    values["stated_spells"] = tuple(Spell(**each) for each in told)
    if planned and "end" not in editors:
        values["end"] = None
