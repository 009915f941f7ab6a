"""What each AGV did in a run."""

from collections import Counter

from shoptwin.reporting.content.cells import Cell, Length, Share, Table, table_of
from shoptwin.reporting.content.use_hints import BEYOND, Used
from shoptwin.twin.run import Run


def agv_table(run: Run) -> Table:
    rows, stops = agv_use_cells(run), Counter(stop.agv for stop in run.schedule.charges)
    for agv, row in rows.items() if run.charge else ():
        row["Charging stops"] = stops[agv]
        row["Lowest charge"] = Share(min(level for _, level in run.charge[agv]))
    return table_of(rows.values())


def agv_use_cells(run: Used) -> dict[str, dict[str, Cell]]:
    """Each AGV's use with its parts. A part that no AGV has is left out."""
    use = run.use
    had = {part for parts in use.agv_parts.values() for part, share in parts.items() if share}
    rows = {}
    for agv, share in use.agvs.items():
        row: dict[str, Cell] = {"AGV": agv, "Use": Share(share)}
        row |= {p.capitalize(): Share(s) for p, s in use.agv_parts[agv].items() if p in had}
        if any(use.agv_repairs.values()):
            row["Lost to repairs"] = Share(use.agv_repairs[agv])
        if any(use.agvs_beyond.values()):
            row[BEYOND] = Length(run.shop, use.agvs_beyond[agv], added=True)
        rows[agv] = row
    return rows
