"""What is sure to come about once some trips are booked, however long each takes."""

from bisect import bisect_left, insort
from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from shoptwin.twin.policies.plan.doors import left_on_machines
from shoptwin.twin.policies.plan.windows import Window, before
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, Task, TripTask, Visit, WorkTask


class Move(NamedTuple):
    """A whole trip or half of one: a lot can make way by waiting on its AGV."""

    trip: TripTask
    loads: bool = True
    unloads: bool = True


class Bookings:
    """Knows no time, only who waits for whom. The last move can always be taken back.

    `ready` has the trips whose lots are sure to be ready, the most urgent first. `aboard` has those
    that are loaded and have no place yet, and `present` the lots at each limited station.
    """

    def __init__(self, script: Script, windows: dict[int, Window]) -> None:
        self._script, turns = script, {work: turn for turn, work in enumerate(script.works)}
        self._urgency = {
            index: (w.latest, turns[w.needed_by] if w.needed_by else 0, index)
            for index, w in windows.items()
        }
        self.sizes = {s: size for s, size in script.compiled.buffers.items() if size is not None}
        self.ready: list[TripTask] = []
        self.aboard: list[TripTask] = []
        self.sure: dict[Hashable, None] = {}
        self.present: dict[str, set[Visit]] = {station: set() for station in self.sizes}
        self._started = dict.fromkeys(script.by_machine, 0)
        self._left_on = left_on_machines(script)
        self._marks: list[int] = []
        self._waits: dict[Hashable, int] = dict.fromkeys(script.tasks, 0)
        self._followers: dict[Hashable, list[Hashable]] = {}
        for first, then in _precedences(script):
            self._waits.setdefault(first, 0)
            self._waits[then] = self._waits.get(then, 0) + 1
            self._followers.setdefault(first, []).append(then)
        for visit in script.visits:
            if visit.resident and visit.machine in self.sizes and _stays(visit):
                self.present[visit.machine].add(visit)
        self._free([each for each, waits in self._waits.items() if not waits])

    def urgency(self, trip: TripTask) -> tuple[int, int, int]:
        return self._urgency[trip.index]

    def is_ready(self, trip: TripTask) -> bool:
        return not self._waits[trip] and trip not in self.sure and trip not in self.aboard

    def admits(self, trip: TripTask) -> bool:
        """Whether its lot is sure to get a place, as `DeliveryDoor` gives them."""
        station, visit = trip.destination, trip.to_visit
        if visit is None or (size := self.sizes.get(station)) is None:
            return True
        present = self.present[station]
        if len(present) != size or station in self._script.compiled.pooled:
            return len(present) <= size
        started = self._started[station]
        works = self._script.by_machine[station][max(0, started - 1) : started + 1]
        spared = {work.visit.index for work in works if work.visit}
        if not started:
            spared.add(self._left_on.get(station, NONE))
        return any(each.index in spared for each in (visit, *present))

    def make(self, move: Move) -> list[Task]:
        """Returns the tasks that are now sure to end, each after those that it waits for."""
        trip = move.trip
        self._marks.append(len(self.sure))
        if move.loads:
            self._unlist(trip)
            self._place(trip.from_visit, False)
            self.aboard.append(trip)
        if not move.unloads:
            return []
        self.aboard.remove(trip)
        self._place(trip.to_visit, True)
        return [trip, *self._free(self._settle(trip))]

    def take_back(self, move: Move) -> None:
        mark, trip = self._marks.pop(), move.trip
        while len(self.sure) > mark:
            done, _ = self.sure.popitem()
            for follower in self._followers.get(done, ()):
                if not self._waits[follower] and isinstance(follower, TripTask):
                    self._unlist(follower)
                self._waits[follower] += 1
            if isinstance(done, WorkTask):
                self._count(done, -1)
        if move.unloads:
            self._place(trip.to_visit, False)
            self.aboard.append(trip)
        if move.loads:
            self.aboard.remove(trip)
            self._place(trip.from_visit, True)
            insort(self.ready, trip, key=self.urgency)

    def _free(self, waiting: list[Hashable]) -> list[WorkTask]:
        works = []
        while waiting:
            each = waiting.pop()
            if isinstance(each, TripTask):
                insort(self.ready, each, key=self.urgency)
                continue
            if isinstance(each, WorkTask):
                self._count(each, 1)
                works.append(each)
            waiting += self._settle(each)
        return works

    def _settle(self, done: Hashable) -> list[Hashable]:
        """Returns what waited for nothing else."""
        self.sure[done] = None
        followers = self._followers.get(done, ())
        for follower in followers:
            self._waits[follower] -= 1
        return [follower for follower in followers if not self._waits[follower]]

    def _count(self, work: WorkTask, by: int) -> None:
        if visit := work.visit:
            self._started[work.machine] += by
            if visit.exit == NONE and work.index == visit.works[-1]:
                self._place(visit, by < 0)

    def _place(self, visit: Visit | None, is_there: bool) -> None:
        if visit and visit.machine in self.sizes:
            present = self.present[visit.machine]
            (present.add if is_there else present.remove)(visit)

    def _unlist(self, trip: TripTask) -> None:
        del self.ready[bisect_left(self.ready, self.urgency(trip), key=self.urgency)]


def _stays(visit: Visit) -> bool:
    return bool(visit.works) or visit.exit != NONE


def _precedences(script: Script) -> Iterator[tuple[Hashable, Hashable]]:
    """Each once. A step that has workers begins with its first spell, and ends after its last."""

    def beginning(task: Task) -> Hashable:
        return task.spells[0] if isinstance(task, WorkTask) and task.spells else task

    pairs: list[tuple[Hashable, Hashable]] = []
    for task in script.tasks:
        pairs += ((each, beginning(task)) for each in before(script, task))
    for work in script.works:
        pairs += pairwise([*work.spells, work])
    for works in script.by_machine.values():
        pairs += ((first, beginning(then)) for first, then in pairwise(works))
    for spells in script.by_worker.values():
        pairs += pairwise(spells)
    for tool, works in script.by_tool.items():
        # Each takes the piece that is planned to come back first.
        in_use: list[tuple[float, int]] = []
        for turn, work in enumerate(works):
            if len(in_use) == script.compiled.tools[tool]:
                pairs.append((works[heappop(in_use)[1]], beginning(work)))
            heappush(in_use, (work.row.end if work.row else 0, turn))
    return iter(dict.fromkeys(pairs))
