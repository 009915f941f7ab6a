"""Orders and their lots as they move over the floor (ticks)."""

from dataclasses import dataclass, field
from typing import Any

from shoptwin.base.ticks import NEVER
from shoptwin.shop.model import Job
from shoptwin.twin.policies.rules.routings import Needs, Routing
from shoptwin.twin.tasks import Visit


@dataclass(slots=True, eq=False)
class Order:
    """One of the book's jobs, or in a stream a copy of one. Lower `number`s win ties.

    Its lots are numbered from `first_lot`. `parts` counts its components that are not done, and
    `assemblies` wait for it. One that `is_let_in` is on the floor whatever the limit on orders.
    """

    number: int
    job: Job
    routings: list[Routing]
    first_lot: int
    release: int
    due: int = NEVER
    parts: int = 0
    assemblies: list["Order"] = field(default_factory=list)
    is_let_in: bool = False
    # While it is on the floor.
    entered: int = NEVER
    lots: dict["FloorLot", None] = field(default_factory=dict)
    finish: int = 0


@dataclass(slots=True, eq=False)
class FloorLot:
    """`position` is the first step of its routing that has not begun.

    `station` is where it is, or is being taken. Steps from `ahead` on have no station yet. It has
    a `visit` where places are limited.
    """

    number: int
    order: Order
    routing: Routing
    station: str | None
    position: int = 0
    ahead: int = 0
    visit: Visit | None = None
    # Since when it waits: in a queue, or else for its next move.
    since: int = 0
    # When its last step ended, while it still lies at that machine.
    done_at: int = NEVER
    # Its entry in each queue that it stands in.
    entries: list[tuple[Any, tuple[Any, ...]]] = field(default_factory=list)
    # Those of its next step, or once all have begun of its last.
    needs: Needs = field(init=False)

    def __post_init__(self) -> None:
        if self.routing.needs:
            self.needs = self.routing.needs[0]

    def begin_step(self) -> None:
        self.ahead = self.position = position = self.position + 1
        if position < len(self.routing.needs):
            self.needs = self.routing.needs[position]

    @property
    def waits_for_parts(self) -> bool:
        return self.order.parts > 0 and bool(self.routing.lot.components)

    @property
    def pin(self) -> int:
        """The next pinned start on its way. Such a lot goes ahead of what any rule says."""
        return self.routing.pins_ahead[self.position]
