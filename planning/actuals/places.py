"""Where each entry of a history took place, and who or what did it."""

from shoptwin.planning.actuals.lot_history import Entry, LotHistory
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Trip, planned_order


def settle_places(history: LotHistory) -> None:
    for entry in history.entries:
        if entry.kind != "moved":
            _settle_work(history, entry)
    shop = history.shop
    here = shop.layout.depot if shop.layout else ""
    recorded = [entry.row for entry in history.entries if entry.recorded and entry.row]
    last = max([*recorded, *history.redone], key=planned_order, default=None)
    for entry in list(history.entries):
        if history.redone and isinstance(entry.row, Trip) and entry.recorded:
            here = entry.row.origin
        elif last and last.redone and not entry.recorded:
            here, last = (
                last.destination if isinstance(last, Trip) else _at(shop, last.machine),
                None,
            )
        if entry.kind == "moved":
            _settle_trip(history, entry, here)
        here = entry.station if entry.kind == "moved" else _at(shop, entry.station)


def _at(shop: Shop, machine: str) -> str:
    return shop.station_of(machine) or ""


def _settle_work(history: LotHistory, entry: Entry) -> None:
    """What is not reported is as planned where that fits, or else the only thing that fits."""
    event, row, shop, step = entry.event, entry.row, history.shop, history.step(entry.op)
    machine, worker = (event.machine, event.worker) if event else (None, None)
    alone = [(choice.machine, None) for choice in step.choices if choice.alone]
    fitting = [
        pair
        for pair in dict.fromkeys([*(pair for pair, _ in step.pairs()), *alone])
        if machine in (None, pair[0], shop.group_of.get(pair[0])) and worker in (None, pair[1])
    ]
    if not fitting:
        where = " ".join(f"{word} {who}" for word, who in (("on", machine), ("by", worker)) if who)
        history.fault(entry, f"cannot be done {where}, by the shop's routings and skills.")
        return
    for moved in history.entries[: history.entries.index(entry)][-1:]:
        if moved.kind == "moved" and moved.event and (said := moved.event.machine):
            fitting = [p for p in fitting if _at(shop, p[0]) == _at(shop, said)] or fitting
    for side, name in enumerate((row.machine, row.worker) if isinstance(row, Assignment) else ()):
        fitting = [pair for pair in fitting if pair[side] == name] or fitting
    if len(fitting) > 1:
        what = "machine" if len({pair[0] for pair in fitting}) > 1 else "worker"
        history.fault(entry, f"needs its {what}, which the plan does not tell.")
    entry.station, entry.worker = fitting[0]
    entry.plain = step.attended is None and not compile_shop(shop).handover


def _settle_trip(history: LotHistory, entry: Entry, here: str) -> None:
    assert history.shop.layout is not None
    event, row = entry.event, entry.row if isinstance(entry.row, Trip) else None
    after = history.entries[history.entries.index(entry) + 1 :]
    worked_at = _at(history.shop, after[0].station) if after and after[0].kind != "moved" else None
    said = _at(history.shop, event.machine) if event and event.machine else None
    if entry.op > len(history.job.operations):
        worked_at = history.shop.layout.depot
    elif said and all(said != _at(history.shop, c.machine) for c in history.step(entry.op).choices):
        history.fault(entry, f"cannot be done on {said}, where the lot is reported to be moved.")
    if said and worked_at and said != worked_at:
        history.fault(entry, f"has the lot moved to {said}, but it was needed at {worked_at}.")
    entry.origin = here
    entry.station = worked_at or said or (row.destination if row else "")
    entry.agv = (event and event.agv) or (row.agv if row else "")
    if entry.station == here and event:
        history.fault(entry, f"needs no trip: the lot is at {here} already.")
    elif entry.station == here:
        history.entries.remove(entry)
    elif not entry.station or not entry.agv:
        history.fault(entry, "has no trip in the plan, so give the AGV and the machine.")
