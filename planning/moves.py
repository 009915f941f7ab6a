"""What a new schedule does differently from an old one."""

from dataclasses import dataclass

from shoptwin.shop.schedule import Assignment, Schedule, planned_order


@dataclass(frozen=True)
class Move:
    """A step that is planned differently.

    `changes` holds "new", or any of "machine", "worker", "agv" (another AGV brings the lot) and
    "earlier" or "later". `before` is None for a step that the old schedule did not hold.
    """

    job: str
    op: int
    lot: int
    before: Assignment | None
    after: Assignment
    changes: tuple[str, ...]


def moves(before: Schedule, after: Schedule) -> tuple[Move, ...]:
    old = {(row.job, row.op, row.lot): row for row in before.operations}
    old_agv, new_agv = ({(t.job, t.op, t.lot): t.agv for t in s.trips} for s in (before, after))
    found = []
    for row in sorted(after.operations, key=planned_order):
        step = row.job, row.op, row.lot
        if (was := old.get(step)) is None:
            found.append(Move(*step, None, row, ("new",)))
            continue
        differs = {
            "machine": was.machine != row.machine,
            "worker": [s.worker for s in was.spells] != [s.worker for s in row.spells],
            "agv": step in old_agv and step in new_agv and old_agv[step] != new_agv[step],
            "earlier": row.start < was.start,
            "later": row.start > was.start,
        }
        if changes := tuple(name for name, changed in differs.items() if changed):
            found.append(Move(*step, was, row, changes))
    return tuple(found)
