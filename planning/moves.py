"""What a new schedule does differently from an old one."""

from dataclasses import dataclass

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.model import OUTSIDE
from shoptwin.shop.schedule import Assignment, Schedule, planned_order

_SHIFTS = ("earlier", "later")


@dataclass(frozen=True)
class Move:
    """A step that is planned differently.

    `changes` holds "new", or any of "machine", "worker", "agv" (another AGV brings the lot) and
    "earlier" or "later". `before` is None for a step that the old schedule did not hold.
    It is `real` unless it is only a small shift in time that leaves the machine's order as it was.
    """

    job: str
    op: int
    lot: int
    before: Assignment | None
    after: Assignment
    changes: tuple[str, ...]
    real: bool = True

    @property
    def reassigned(self) -> bool:
        """Whether it has another machine, worker or AGV."""
        return self.changes[0] not in (*_SHIFTS, "new")


def moves(before: Schedule, after: Schedule, small_shift: int = 0) -> tuple[Move, ...]:
    """A start that moves less than `small_shift` ticks has shifted a little."""
    old = {(row.job, row.op, row.lot): row for row in before.operations}
    old_agv, new_agv = ({(t.job, t.op, t.lot): t.agv for t in s.trips} for s in (before, after))
    found = []
    # For each machine, the latest old start among the steps that it has kept so far.
    latest: dict[str, float] = {}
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
        overtaken = row.machine != OUTSIDE and was.start < latest.get(row.machine, was.start)
        if was.machine == row.machine:
            latest[row.machine] = max(was.start, latest.get(row.machine, was.start))
        if changes := tuple(name for name, changed in differs.items() if changed):
            small = abs(to_ticks(row.start) - to_ticks(was.start)) < small_shift and not overtaken
            found.append(Move(*step, was, row, changes, not (small and changes[0] in _SHIFTS)))
    return tuple(found)
