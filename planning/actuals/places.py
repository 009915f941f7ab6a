"""Where each entry of a history took place, and who or what did it."""

from shoptwin.planning.actuals.lot_history import Entry, LotHistory
from shoptwin.shop.schedule import Assignment, Trip


def settle_places(history: LotHistory) -> None:
    for entry in history.entries:
        if entry.kind != "moved":
            _settle_work(history, entry)
    layout = history.shop.layout
    here = layout.depot if layout else ""
    for entry in list(history.entries):
        if entry.kind == "moved":
            _settle_trip(history, entry, here)
        here = entry.station


def _settle_work(history: LotHistory, entry: Entry) -> None:
    """What is not reported is as planned where that fits, or else the only thing that fits."""
    event, row = entry.event, entry.row
    machine, worker = (event.machine, event.worker) if event else (None, None)
    fitting = [
        pair
        for pair in history.shop.piece_times(history.job.operations[entry.op - 1])
        if machine in (None, pair[0]) and worker in (None, pair[1])
    ]
    if not fitting:
        where = " ".join(f"{word} {who}" for word, who in (("on", machine), ("by", worker)) if who)
        history.fault(entry, f"cannot be done {where}, by the shop's routings and skills.")
        return
    before = history.entries[: history.entries.index(entry)][-1:]
    likely = [(0, e.event.machine) for e in before if e.kind == "moved" and e.event]
    if isinstance(row, Assignment):
        likely += [(0, row.machine), (1, row.worker)]
    for side, name in likely:
        fitting = [pair for pair in fitting if pair[side] == name] or fitting
    if len(fitting) > 1:
        what = "machine" if len({pair[0] for pair in fitting}) > 1 else "worker"
        history.fault(entry, f"needs its {what}, which the plan does not tell.")
    entry.station, entry.worker = fitting[0]


def _settle_trip(history: LotHistory, entry: Entry, here: str) -> None:
    assert history.shop.layout is not None
    event, row = entry.event, entry.row if isinstance(entry.row, Trip) else None
    after = history.entries[history.entries.index(entry) + 1 :]
    worked_at = after[0].station if after and after[0].kind != "moved" else None
    said = event.machine if event else None
    if entry.op > len(history.job.operations):
        worked_at = history.shop.layout.depot
    elif said and all(said != o.machine for o in history.job.operations[entry.op - 1].options):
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
