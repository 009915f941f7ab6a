"""Whether a machine has room for a lot: the buffer rule with AGVs, and without."""

from collections import defaultdict
from typing import Protocol

from shoptwin.shop.checker.audit import Audit
from shoptwin.shop.checker.visits import Change, Timeline, Visit
from shoptwin.shop.schedule import planned_order


class Rooms(Protocol):
    def admits(self, visit: Visit) -> bool: ...

    def apply(self, change: Change) -> None: ...

    def occupants(self, visit: Visit) -> list[Visit]:
        """Those who keep the visit out."""


def _buffers(audit: Audit) -> dict[str, int]:
    return {name: size for name, size in audit.compiled.buffers.items() if size is not None}


class DeliveryRooms:
    """With a layout, lots come and go when their trips say. Changes can be taken back."""

    def __init__(self, audit: Audit, timeline: Timeline) -> None:
        self.buffers, self._pooled = _buffers(audit), audit.compiled.pooled
        self._turns = timeline.turns
        self._started: dict[str, int] = defaultdict(int)
        self._present: dict[str, dict[Visit, None]] = defaultdict(dict)
        for visit in timeline.residents:
            self._present[visit.machine][visit] = None
        self._first_holder = _holders(audit, timeline.residents)

    def admits(self, visit: Visit) -> bool:
        machine = visit.machine
        present, buffer = self._present[machine], self.buffers.get(machine)
        if buffer is None or len(present) != buffer:
            return buffer is None or len(present) < buffer
        if machine in self._pooled:
            return True
        turns, started = self._turns.get(machine, []), self._started[machine]
        holder = turns[started - 1] if started else self._first_holder.get(machine)
        following = turns[started] if started < len(turns) else None
        return holder in present or following in present or following is visit

    def apply(self, change: Change) -> None:
        if change.opens:
            self._present[change.opens.machine][change.opens] = None
        if change.processes:
            self._started[change.processes.machine] += 1
        if change.closes:
            del self._present[change.closes.machine][change.closes]

    def take_back(self, change: Change) -> None:
        if change.closes:
            self._present[change.closes.machine][change.closes] = None
        if change.processes:
            self._started[change.processes.machine] -= 1
        if change.opens:
            del self._present[change.opens.machine][change.opens]

    def occupants(self, visit: Visit) -> list[Visit]:
        return list(self._present[visit.machine])


def _holders(audit: Audit, residents: list[Visit]) -> dict[str, Visit]:
    """The lot that progress left on each machine: the last one processed there, if it stayed."""
    past = audit.shop.progress
    rows = sorted(past.operations, key=planned_order) if past else []
    last = {row.machine: row for row in rows}
    moved = (
        {(trip.job, trip.lot): trip.op for trip in sorted(past.trips, key=planned_order)}
        if past
        else {}
    )
    holders = {}
    for visit in residents:
        row, lot = last.get(visit.machine), (visit.lot.job.id, visit.lot.number)
        if row and (row.job, row.lot) == lot and moved.get(lot, 0) <= row.op:
            holders[visit.machine] = visit
    return holders


class WalkingRooms:
    """Without a layout, a lot moves on once few enough earlier visits remain where it goes."""

    def __init__(self, audit: Audit, timeline: Timeline) -> None:
        self._buffers = _buffers(audit)
        self._order: dict[str, list[Visit]] = defaultdict(list)
        self._rank: dict[Visit, int] = {}
        for visit in (
            *timeline.residents,
            *(v for turns in timeline.turns.values() for v in turns),
        ):
            if visit not in self._rank:
                self._rank[visit] = len(self._order[visit.machine])
                self._order[visit.machine].append(visit)
        self._gone: set[Visit] = set()
        self._departures: dict[str, int] = defaultdict(int)
        # For each visit that cannot begin yet, the lot's finished visit before it.
        self._held: dict[Visit, Visit] = {}

    def admits(self, visit: Visit) -> bool:
        buffer = self._buffers.get(visit.machine)
        return buffer is None or self._rank[visit] - self._departures[visit.machine] <= buffer

    def apply(self, change: Change) -> None:
        if change.opens:
            self._leave(self._held.pop(change.opens, None))
        if done := change.closes:
            if done.onward is None or self.admits(done.onward):
                self._leave(done)
            else:
                self._held[done.onward] = done

    def _leave(self, visit: Visit | None) -> None:
        """Each lot that leaves lets one more in, which may free a place elsewhere."""
        while visit:
            machine = visit.machine
            self._gone.add(visit)
            self._departures[machine] += 1
            order = self._order[machine]
            admitted = self._departures[machine] + self._buffers.get(machine, len(order))
            visit = self._held.pop(order[admitted], None) if admitted < len(order) else None

    def occupants(self, visit: Visit) -> list[Visit]:
        order, rank = self._order[visit.machine], self._rank[visit]
        staying = rank - self._departures[visit.machine]
        found: list[Visit] = []
        while rank and len(found) < staying:
            rank -= 1
            if order[rank] not in self._gone:
                found.append(order[rank])
        return found[::-1]
