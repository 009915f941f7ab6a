"""Plays a schedule instant by instant, to find full buffers and rows that wait for each other."""

from collections import Counter, deque
from itertools import groupby, islice, permutations

from shoptwin.base.ticks import to_time
from shoptwin.shop.checker.audit import Audit
from shoptwin.shop.checker.rooms import DeliveryRooms, Rooms, WalkingRooms
from shoptwin.shop.checker.visits import Change, Timeline, Visit
from shoptwin.shop.display import lot_label
from shoptwin.shop.violation import Violation

_MOST_ORDERS = 720
_MOST_NAMED = 5


def check_flow(audit: Audit) -> None:
    ranked = any(row.rank for rows in (audit.operations, audit.trips) for row in rows.values())
    if not ranked and all(machine.buffer is None for machine in audit.shop.machines):
        return
    timeline = Timeline(audit)
    rooms = (DeliveryRooms if audit.shop.layout else WalkingRooms)(audit, timeline)
    for _, group in groupby(timeline.changes, key=lambda change: change.time):
        instant = _Instant(list(group), rooms)
        instant.play()
        if instant.left and isinstance(rooms, DeliveryRooms):
            instant = _in_another_order(instant, rooms)
        while instant.left:
            # Report the first change that is stuck, then let it happen so as to find the rest.
            change = instant.entering[0] if instant.entering else next(iter(instant.left))
            if instant.entering and change.opens:
                _report_full(audit, change.opens, change, rooms.occupants(change.opens))
            elif change.row:
                text = "waits in a circle: the ranks of its instant go against the order of steps"
                audit.report("deadlock", change.row, text)
            instant.force(change)


class _Instant:
    """The changes of one moment. Whatever needs no room goes first, since it can only make some."""

    def __init__(
        self, changes: list[Change], rooms: Rooms, preferred: tuple[Change, ...] = ()
    ) -> None:
        self.changes, self._rooms = changes, rooms
        self._preference = {change: i for i, change in enumerate(preferred)}
        self.left = dict.fromkeys(changes)
        self.done: list[Change] = []
        self.entering: list[Change] = []
        self._free: deque[Change] = deque()
        self._waits = Counter(follower for change in changes for follower in change.followers)
        for change in changes:
            if not self._waits[change]:
                self._offer(change)

    def play(self) -> None:
        while change := self._free.popleft() if self._free else self._admitted():
            self._take(change)

    def force(self, change: Change) -> None:
        if change in self.entering:
            self.entering.remove(change)
        self._take(change)
        self.play()

    def _offer(self, change: Change) -> None:
        (self.entering if change.opens else self._free).append(change)

    def _admitted(self) -> Change | None:
        if self._preference:
            self.entering.sort(key=lambda change: self._preference.get(change, -1))
        for i, change in enumerate(self.entering):
            if change.opens and self._rooms.admits(change.opens):
                return self.entering.pop(i)
        return None

    def _take(self, change: Change) -> None:
        self._rooms.apply(change)
        del self.left[change]
        self.done.append(change)
        for follower in change.followers:
            self._waits[follower] -= 1
            if not self._waits[follower] and follower in self.left:
                self._offer(follower)


def _in_another_order(stuck: _Instant, rooms: DeliveryRooms) -> _Instant:
    """AGVs that arrive together compete for a place, and only one choice may let all go on."""
    full = {change.opens.machine for change in stuck.entering if change.opens}
    arrivals = [change for change in stuck.changes if change.opens and change.opens.machine in full]
    if not any(change not in stuck.left for change in arrivals):
        return stuck
    arrivals.sort(key=lambda change: change not in stuck.left)
    instant = stuck
    for order in islice(permutations(arrivals), _MOST_ORDERS):
        for change in reversed(instant.done):
            rooms.take_back(change)
        instant = _Instant(stuck.changes, rooms, order)
        instant.play()
        if not instant.left:
            break
    return instant


def _report_full(audit: Audit, visit: Visit, change: Change, occupants: list[Visit]) -> None:
    shop, machine = audit.shop, visit.machine

    def name(of: Visit) -> str:
        return lot_label(shop, of.lot.job.id, of.lot.number)

    names = ", ".join(map(name, occupants[:_MOST_NAMED]))
    others = " and others" if occupants[_MOST_NAMED:] else ""
    why = f"{names}{others} cannot have left yet" if occupants else "it is not next there"
    each = " for each machine" if machine in audit.compiled.pooled else ""
    message = (
        f"{machine} has no room for {name(visit)} at {audit.moment(change.time)}: its buffer holds "
        f"{(shop.singles.get(machine) or shop.machine_by_id[machine]).buffer}{each}, and {why}."
    )
    job, op = visit.lot.job.id, change.row.op if change.row else None
    audit.violations.append(
        Violation("buffer", message, job, op, visit.lot.number, machine, to_time(change.time))
    )
