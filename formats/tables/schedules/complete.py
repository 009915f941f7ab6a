"""Working out what a table leaves blank: ends, and where trips go from and to."""

from collections.abc import Iterable, Iterator
from typing import Any

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.formats.tables.reading.row import Row
from shoptwin.shop.compiled import StepKey, compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.steps import Phases, Readiness, Step

Draft = tuple[dict[str, Any], Row]


def steps_in_turn(
    shop: Shop, turns: Iterable[tuple[StepKey, str, str | None]]
) -> Iterator[tuple[Step, Phases] | None]:
    """Each (step, machine, worker) with its phases, given in the order in which they run."""
    compiled, readiness = compile_shop(shop), dict[str, Readiness]()
    for key, machine, worker in turns:
        if (step := compiled.step_by_key.get(key)) is None:
            yield None
            continue
        before = readiness.get(machine) or compiled.readiness(machine)
        readiness[machine] = before.after(step)
        choice = step.choice(machine, worker)
        yield (step, compiled.phases(step, choice, before)) if choice else None


def complete_operations(shop: Shop, drafts: list[Draft]) -> None:
    if all(values.get("end") is not None for values, _ in drafts):
        return
    calendars = compile_shop(shop).calendars
    drafts = sorted(drafts, key=lambda draft: draft[0]["start"])
    turns = (
        (
            (values["job"], values.get("lot", 1), values["op"]),
            values["machine"],
            values.get("worker"),
        )
        for values, _ in drafts
    )
    for (values, row), found in zip(drafts, steps_in_turn(shop, turns), strict=True):
        if values.get("end") is not None:
            continue
        if found is None:
            cause = "the shop has no time for this step on this machine with this worker."
            row.fault("End", f"the end is missing, and {cause}")
            continue
        (step, phases), machine, spells = found, values["machine"], values.get("stated_spells")
        worker = values.get("worker") if step.needs_worker(phases.setup) else None
        alone = calendars.of(machine, worker).end_of(to_ticks(values["start"]), phases.manned)
        alone = to_ticks(spells[-1].end) if spells else alone
        values["end"] = to_time(calendars.of(machine, None).end_of(alone, phases.unattended))


def complete_trips(shop: Shop, drafts: list[Draft], operations: tuple[Assignment, ...]) -> None:
    layout, compiled = shop.layout, compile_shop(shop)
    machines = {(row.job, row.lot, row.op): shop.station_of(row.machine) for row in operations}
    for values, row in drafts:
        job, number, op = values["job"], values.get("lot", 1), values["op"]
        if layout and (lot := compiled.lot_by_key.get((job, number))):
            home = layout.depot if op > len(lot.job.operations) else None
            values["origin"] = values.get("origin") or machines.get(
                (job, number, op - 1), lot.station
            )
            values["destination"] = values.get("destination") or machines.get(
                (job, number, op), home
            )
        route = values.get("origin"), values.get("destination")
        if layout and values.get("end") is None and all(end in layout.index for end in route):
            drive = layout.drive_ticks(values["origin"], values["destination"])
            values["end"] = to_time(to_ticks(values["start"]) + compiled.handling + drive)
        for name, title in (("origin", "From"), ("destination", "To"), ("end", "End")):
            if values.get(name) is None:
                row.fault(title, f"the trip's {name} is missing, and cannot be worked out.")
