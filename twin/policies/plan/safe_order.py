"""An order of all trips in which no lot waits for ever for a place, the most urgent first."""

import random
from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.twin.policies.plan.bookings import Bookings, Move
from shoptwin.twin.policies.plan.windows import Window
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, TripTask

# The orders are too many to try them all in a large shop. So many looks at a trip or a station,
# from the first dead end on, take about a second.
_MOST_LOOKS = 500_000


class Order(NamedTuple):
    """Where no order was found, `moves` is the one that gets furthest."""

    moves: list[Move]
    none_exists: bool = False


def safe_order(script: Script, windows: dict[int, Window]) -> Order:
    """Depth first."""
    bookings = Bookings(script, windows)
    choices, chance = _Choices(script, bookings), random.Random(0)
    # A state is the set of halves made, and is known by the sum of their marks.
    marks = {index: (chance.getrandbits(64), chance.getrandbits(64)) for index in windows}

    def mark(move: Move) -> int:
        loaded, unloaded = marks[move.trip.index]
        return (loaded if move.loads else 0) + (unloaded if move.unloads else 0)

    made: list[Move] = []
    furthest: list[Move] = []
    dead_ends: set[int] = set()
    state, whole, untried = 0, sum(map(sum, marks.values())), [choices.now()]
    while state != whole:
        if move := next((m for m in untried[-1] if state + mark(m) not in dead_ends), None):
            bookings.make(move)
            made.append(move)
            state += mark(move)
            untried.append(choices.now())
            continue
        if len(made) > len(furthest):
            furthest = list(made)
        if not (made and bookings.sizes):
            return Order(furthest, none_exists=True)
        if not dead_ends:
            choices.looks = 0
        if choices.looks > _MOST_LOOKS:
            return Order(furthest)
        dead_ends.add(state)
        untried.pop()
        state -= mark(made[-1])
        bookings.take_back(made.pop())
    return Order(made)


class _Choices:
    def __init__(self, script: Script, bookings: Bookings) -> None:
        self._script, self._bookings = script, bookings
        self.looks = 0

    def now(self) -> Iterator[Move]:
        """Every move that can help, the likeliest first. Some come twice."""
        bookings = self._bookings
        for trip in sorted(bookings.aboard, key=bookings.urgency):
            if bookings.admits(trip):
                yield Move(trip, loads=False)
        if len(bookings.aboard) == self._script.shop.agvs:
            return
        # By position, as the list changes and is restored between two moves.
        for position in range(len(bookings.ready)):
            if self._is_in_turn(trip := bookings.ready[position]):
                yield from self._making_way(trip)
        leaving = [trip for station in bookings.sizes for trip in self._leaving(station)]
        yield from (Move(trip) for trip in leaving if bookings.admits(trip))
        yield from (Move(trip, unloads=False) for trip in leaving)

    def _is_in_turn(self, trip: TripTask) -> bool:
        """Whether the lot that its machine takes before it has been brought."""
        script, visit = self._script, trip.to_visit
        self.looks += 1
        if visit is None or visit.machine not in self._bookings.sizes:
            return True
        work = script.tasks[visit.works[0]]
        assert not isinstance(work, TripTask)
        if work.machine_after == NONE:
            return True
        earlier = script.tasks[work.machine_after]
        assert not isinstance(earlier, TripTask) and earlier.visit is not None
        brought_by = script.tasks[earlier.visit.works[0]].after
        return earlier.visit.resident or script.tasks[brought_by] in self._bookings.sure

    def _making_way(self, wanted: TripTask) -> Iterator[Move]:
        """The trip, or else those that clear its way, from one full station to the next."""
        trips, full = [wanted], set()
        for trip in trips:
            if self._bookings.admits(trip):
                yield Move(trip)
            elif trip.destination not in full:
                full.add(trip.destination)
                trips += self._leaving(trip.destination)
        # All wait for each other, so one must wait on an AGV while another AGV makes room.
        if len(self._bookings.aboard) + 1 < self._script.shop.agvs:
            ring = (trip for trip in trips if trip.origin in full and trip.destination in full)
            yield from (Move(trip, unloads=False) for trip in ring)

    def _leaving(self, station: str) -> list[TripTask]:
        bookings = self._bookings
        self.looks += 1 + len(bookings.present[station])
        exits = (self._script.tasks[v.exit] for v in bookings.present[station] if v.exit != NONE)
        trips = (trip for trip in exits if isinstance(trip, TripTask) and bookings.is_ready(trip))
        return sorted(trips, key=bookings.urgency)
