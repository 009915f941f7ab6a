"""What each AGV did in a run."""

from collections import Counter

from shoptwin.reporting.content.cells import Cell, Length, Share, Table, table_of
from shoptwin.reporting.content.use_hints import BEYOND
from shoptwin.twin.run import Run


def agv_table(run: Run) -> Table:
    """The use with its parts. A part that no AGV has is left out."""
    use, stops = run.use, Counter(stop.agv for stop in run.schedule.charges)
    had = {part for parts in use.agv_parts.values() for part, share in parts.items() if share}
    rows: list[dict[str, Cell]] = []
    for agv, share in use.agvs.items():
        row: dict[str, Cell] = {"AGV": agv, "Use": Share(share)}
        row |= {p.capitalize(): Share(s) for p, s in use.agv_parts[agv].items() if p in had}
        if any(use.agv_repairs.values()):
            row["Lost to repairs"] = Share(use.agv_repairs[agv])
        if any(use.agvs_beyond.values()):
            row[BEYOND] = Length(run.shop, use.agvs_beyond[agv], added=True)
        if run.charge:
            row["Charging stops"] = stops[agv]
            row["Lowest charge"] = Share(min(level for _, level in run.charge[agv]))
        rows.append(row)
    return table_of(rows)
