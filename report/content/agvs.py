"""What each AGV did in a run."""

from collections import Counter

from shoptwin.base.ticks import to_time
from shoptwin.reporting.content.cells import Cell, Length, Share, Table, table_of
from shoptwin.twin.events import Kind
from shoptwin.twin.run import Run


def agv_table(run: Run) -> Table:
    stops, ticks = Counter[str | None](), Counter[str | None]()
    for event in run.events if run.charge else ():
        if event.kind is Kind.CHARGE:
            stops[event.agv] += 1
            ticks[event.agv] += event.until - event.since
    rows: list[dict[str, Cell]] = []
    for agv, share in run.use.agvs.items():
        rows.append({"AGV": agv, "Use": Share(share)})
        if run.charge:
            rows[-1] |= {
                "Charging stops": stops[agv],
                "Charging": Length(run.shop, to_time(ticks[agv])),
                "Lowest charge": Share(min(level for _, level in run.charge[agv])),
            }
    return table_of(rows)
