"""The lots' histories as a shop's progress."""

from collections import defaultdict
from dataclasses import replace

from shoptwin.base.ticks import to_time
from shoptwin.planning.actuals.lot_history import Entry, LotHistory, Row
from shoptwin.shop.model import Progress, Scrap
from shoptwin.shop.schedule import Assignment, Trip, planned_order
from shoptwin.shop.start import tidy


def progress_of(histories: dict[str, list[LotHistory]], at: float) -> Progress:
    rows = [row for lots in histories.values() for history in lots for row in _rows(history)]
    rows.sort(key=planned_order)
    return Progress(
        at,
        tuple(row for row in rows if isinstance(row, Assignment)),
        tuple(row for row in rows if isinstance(row, Trip)),
        tuple(
            (job, tuple(tidy(history.good - history.gone) for history in lots))
            for job, lots in histories.items()
            if any(history.gone or history.good != history.size for history in lots)
            or _had_own_sizes(lots)
        ),
        scrap=tuple(
            Scrap(job, history.lot, op, lost)
            for job, lots in histories.items()
            for history in lots
            for op, lost in sorted(history.scrap.items())
            if lost
        ),
    )


def _had_own_sizes(lots: list[LotHistory]) -> bool:
    past = lots[0].shop.progress
    return past is not None and lots[0].job.id in dict(past.lot_sizes)


def _rows(history: LotHistory) -> list[Row]:
    rows: list[Row] = []
    counted = defaultdict(
        lambda: history.gone, {op: history.gone + n for op, n in history.kept.items()}
    )
    for entry in history.entries:
        row = _row(history, entry)
        if isinstance(row, Assignment) and entry.kind == "stopped":
            row = replace(row, pieces=max(0, tidy(entry.pieces - counted[entry.op])))
            counted[entry.op] = max(entry.pieces, counted[entry.op])
        if rows and (rows[-1].start, rows[-1].end) == (row.start, row.end):
            # Rows squeezed into one instant must keep their order.
            row = replace(row, rank=max(row.rank, rows[-1].rank + 1))
        rows.append(row)
    return [*history.redone, *rows]


def _row(history: LotHistory, entry: Entry) -> Row:
    start, end, old = to_time(entry.start), to_time(entry.end), entry.row
    step, rank = (history.job.id, entry.op), old.rank if old else 0
    if entry.kind == "moved":
        trip = Trip(*step, entry.agv, entry.origin, entry.station, start, end, history.lot, rank)
        # Only of a trip that went to plan is the way known.
        same = isinstance(old, Trip) and replace(old, route=None, approach=None) == trip
        return replace(trip, route=old.route) if same and isinstance(old, Trip) else trip
    setup = old.setup if isinstance(old, Assignment) and old.machine == entry.station else None
    row = Assignment(*step, entry.station, start, end, entry.worker, history.lot, setup, rank)
    return row.with_spells(entry.spells)
