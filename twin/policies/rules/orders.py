"""Which orders are on the floor: those released, whose components are done, up to a limit."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.policies.rules.lots import FloorLot, Order
from shoptwin.twin.policies.rules.routings import Routing


def book_of(compiled: CompiledShop, routings: list[Routing]) -> list[Order]:
    """The shop's own orders that are not done when it begins, in the order of their releases."""
    start, layout, orders = compiled.start, compiled.shop.layout, dict[str, Order]()
    for number, routing in enumerate(routings):
        lot, job = routing.lot, routing.lot.job
        if job.id not in orders:
            due, finish = compiled.dues.get(job.id, NEVER), start.finish.get(job.id, 0)
            release = to_ticks(job.release)
            orders[job.id] = Order(len(orders), job, [], number, release, due, finish=finish)
        orders[job.id].routings.append(routing)
        orders[job.id].is_let_in |= lot.begun or lot.station != (layout.depot if layout else None)
    for name, order in list(orders.items()):
        lots = (routing.lot for routing in order.routings)
        has_work = any(
            lot.remaining or compiled.home(lot) not in (None, lot.station) for lot in lots
        )
        if not has_work and order.finish <= start.at:
            del orders[name]
    for name in reversed(compiled.components_first):
        for part in orders[name].job.after if name in orders else ():
            if part in orders:
                orders[part].assemblies.append(orders[name])
                orders[name].parts += 1
                # Or an assembly that is under way could keep its own components out.
                orders[part].is_let_in |= orders[name].is_let_in
    return sorted(orders.values(), key=lambda order: order.release)


class Gate:
    """`on_floor` are the orders that were let in and are not done, and `outside` the others."""

    def __init__(self, most: int | None, rank: Callable[[Order], int]) -> None:
        self._most, self._rank = most, rank
        self.on_floor: dict[Order, None] = {}
        self.outside: dict[Order, None] = {}
        self.ready: list[tuple[bool, int, int, Order]] = []

    def release(self, order: Order) -> None:
        self.outside[order] = None
        if order.is_let_in or not order.parts:
            self._line_up(order)

    def admit(self, now: int) -> Iterator[Order]:
        while self.ready:
            order = self.ready[0][-1]
            if not order.is_let_in and self._most and len(self.on_floor) >= self._most:
                return
            heappop(self.ready)
            del self.outside[order]
            self.on_floor[order], order.entered = None, now
            yield order

    def finish(self, order: Order) -> Iterator[FloorLot]:
        """Yields the lots on the floor that waited for it as their last component."""
        del self.on_floor[order]
        for assembly in order.assemblies:
            assembly.parts -= 1
            if assembly.parts:
                continue
            if assembly in self.on_floor:
                yield from (lot for lot in assembly.lots if lot.routing.lot.components)
            elif assembly in self.outside and not assembly.is_let_in:
                self._line_up(assembly)

    def _line_up(self, order: Order) -> None:
        heappush(self.ready, (not order.is_let_in, self._rank(order), order.number, order))
