"""Which lots a machine with a limited buffer may take next, so that the buffer's rules hold."""

from collections.abc import Callable, Container

from shoptwin.twin.tasks import TripTask, Visit, WorkTask


class Door:
    """Every lot has booked its place, so none waits. This door leaves the choice free."""

    def __init__(self, size: int, left: Callable[[str], None]) -> None:
        self._size, self._left = size, left

    def reside(self, visit: Visit) -> None:
        """The lot is there from the start."""

    def enter(self, visit: Visit, trip: TripTask | None) -> None: ...

    def begin(self, work: WorkTask) -> None: ...

    def leave(self, visit: Visit) -> None:
        self._left(visit.machine)

    def next_of(self) -> Container[Visit | None] | None:
        """The visits of which one must be the machine's next, if it is bound at all."""
        return None


class DeliveryDoor(Door):
    """The last place is the machine itself. A lot that is put there waits for its own step."""

    def __init__(self, size: int, left: Callable[[str], None]) -> None:
        super().__init__(size, left)
        self._present: set[Visit] = set()
        self._on_machine: Visit | None = None
        self._next_of: set[Visit] | None = None

    def reside(self, visit: Visit) -> None:
        self._present.add(visit)

    def enter(self, visit: Visit, trip: TripTask | None) -> None:
        self._present.add(visit)
        takes_machine = len(self._present) > self._size and self._on_machine not in self._present
        if takes_machine and self._next_of is None:
            self._next_of = set(self._present)

    def begin(self, work: WorkTask) -> None:
        self._on_machine, self._next_of = work.visit, None

    def leave(self, visit: Visit) -> None:
        self._present.remove(visit)
        super().leave(visit)

    def next_of(self) -> Container[Visit | None] | None:
        return self._next_of


class WalkingDoor(Door):
    """Without a layout, a lot may only be in a buffer if few enough are processed before it.

    So each lot that comes in has a last turn, and others overtake it only until that is due.
    """

    def __init__(self, size: int, left: Callable[[str], None]) -> None:
        super().__init__(size, left)
        self._last_turns: dict[Visit | None, int] = {}
        self._turn = self._departures = 0
        self._staying: set[Visit | None] = set()

    def reside(self, visit: Visit) -> None:
        self._turn += 1
        self._staying.add(visit)

    def enter(self, visit: Visit, trip: TripTask | None) -> None:
        self._last_turns[visit] = self._departures + self._size

    def begin(self, work: WorkTask) -> None:
        if self._last_turns.pop(work.visit, None) is not None:
            self._turn += 1
            self._staying.add(work.visit)

    def leave(self, visit: Visit) -> None:
        self._departures += 1
        self._staying.remove(visit)
        super().leave(visit)

    def next_of(self) -> Container[Visit | None] | None:
        due = []
        for turn, (visit, last_turn) in enumerate(self._last_turns.items(), start=self._turn):
            due.append(visit)
            if turn >= last_turn:
                return self._staying.union(due)
        return None
