"""Working out what a table leaves blank: ends, and where trips go from and to."""

from collections.abc import Iterable, Iterator
from typing import Any

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.formats.tables.reading.row import Row
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment

Draft = tuple[dict[str, Any], Row]


def setup_times(shop: Shop, turns: Iterable[tuple[str, str]]) -> Iterator[float]:
    """The set-up before each (job, machine), given in the order in which they run."""
    families = dict(compile_shop(shop).start.machine_family)
    for job, machine in turns:
        family = shop.job_by_id[job].family if job in shop.job_by_id else None
        yield shop.setup_time(machine, families.get(machine), family)
        families[machine] = family or families.get(machine)


def complete_operations(shop: Shop, drafts: list[Draft]) -> None:
    if all(values.get("end") is not None for values, _ in drafts):
        return
    compiled = compile_shop(shop)
    drafts = sorted(drafts, key=lambda draft: draft[0]["start"])
    setups = setup_times(shop, ((values["job"], values["machine"]) for values, _ in drafts))
    for (values, row), setup in zip(drafts, setups, strict=True):
        machine, worker = values["machine"], values.get("worker")
        lot = compiled.lot_by_key.get((values["job"], values.get("lot", 1)))
        if values.get("end") is not None:
            continue
        time = None
        if lot and 1 <= values["op"] <= len(lot.job.operations):
            time = shop.piece_times(lot.job.operations[values["op"] - 1]).get((machine, worker))
        if lot is None or time is None:
            cause = "the shop has no time for this step on this machine with this worker."
            row.fault("End", f"the end is missing, and {cause}")
            continue
        work = to_ticks(setup) + lot.pieces(values["op"]) * to_ticks(time)
        hours = compiled.calendars.of(machine, worker)
        values["end"] = to_time(hours.end_of(to_ticks(values["start"]), work))


def complete_trips(shop: Shop, drafts: list[Draft], operations: tuple[Assignment, ...]) -> None:
    layout, compiled = shop.layout, compile_shop(shop)
    machines = {(row.job, row.lot, row.op): row.machine for row in operations}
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
