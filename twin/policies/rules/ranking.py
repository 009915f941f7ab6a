"""The dispatching rules. Each gives a waiting lot a key, and the lowest goes first."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import NEVER, to_time
from shoptwin.shop.model import Job
from shoptwin.twin.policies.rules.lots import FloorLot, Order


@dataclass(frozen=True)
class Waiting:
    """A lot as a user's own rule sees it. Times are in the shop's unit.

    In a stream, `job` is the order in the book of which this one is a copy; `release` and `due`
    are the copy's. `op` counts from 1. `work_left` is the quickest processing of this step and all
    later ones, with their waits.
    """

    job: Job
    lot: int
    op: int
    now: float
    since: float
    release: float
    due: float | None
    work_left: float


@dataclass(frozen=True)
class WaitingForMachine(Waiting):
    """`time` is the step's processing on this machine, and `setup` what it would need now."""

    machine: str
    time: float
    setup: float


@dataclass(frozen=True)
class WaitingForAgv(Waiting):
    """`distance` is this AGV's driving time to the lot, which is at `station`."""

    agv: str
    station: str
    distance: float


def _by_release(order: Order) -> int:
    return order.release


def _by_due(order: Order) -> int:
    return order.due


# Of a lot, a machine, the set-up that the lot would need there, and the time.
Rerank = Callable[[FloorLot, str, int, int], Any]


class MachineRule(NamedTuple):
    """`key` is taken as a lot joins a machine's queue.

    A rule that hangs on the moment of choice has `rerank` instead. `admission` ranks the orders
    that wait for the floor.
    """

    key: Callable[[FloorLot, str], int]
    rerank: Rerank | None = None
    admission: Callable[[Order], int] = _by_release


class AgvRule(NamedTuple):
    """`rank` is given a lot, an AGV, the distance between them and the time.

    `key` puts the lots of one station in the order of their ranks, so that the first stands for
    them all. Without one, every lot is ranked.
    """

    key: Callable[[FloorLot], int] | None
    rank: Callable[[FloorLot, str, int, int], Any]


def _slack(lot: FloorLot, machine: str) -> int:
    """The time is the same for all in a queue, and so left out."""
    due, needs = lot.order.due, lot.needs
    if due == NEVER:
        return NEVER
    return due - (needs.work_left - min(needs.times.values()) + needs.times[machine])


MACHINE_RULES = {
    "fifo": MachineRule(lambda lot, machine: lot.since),
    "spt": MachineRule(lambda lot, machine: lot.needs.times[machine]),
    "edd": MachineRule(lambda lot, machine: lot.order.due, admission=_by_due),
    "slack": MachineRule(_slack, admission=_by_due),
    "setup": MachineRule(lambda lot, machine: 0, lambda lot, machine, setup, now: setup),
}
AGV_RULES = {
    "nearest": AgvRule(lambda lot: 0, lambda lot, agv, distance, now: distance),
    "fifo": AgvRule(lambda lot: lot.since, lambda lot, agv, distance, now: lot.since),
    "edd": AgvRule(lambda lot: lot.order.due, lambda lot, agv, distance, now: lot.order.due),
}


def machine_rule(rule: str | Callable[[WaitingForMachine], Any]) -> MachineRule:
    if isinstance(rule, str):
        return MACHINE_RULES[rule]

    def rerank(lot: FloorLot, machine: str, setup: int, now: int) -> Any:
        times = to_time(lot.needs.times[machine]), to_time(setup)
        return _checked(rule(WaitingForMachine(*_seen(lot, now), machine, *times)))

    return MachineRule(lambda lot, machine: 0, rerank)


def agv_rule(rule: str | Callable[[WaitingForAgv], Any]) -> AgvRule:
    if isinstance(rule, str):
        return AGV_RULES[rule]

    def rank(lot: FloorLot, agv: str, distance: int, now: int) -> Any:
        seen = WaitingForAgv(*_seen(lot, now), agv, lot.station or "", to_time(distance))
        return _checked(rule(seen))

    return AgvRule(None, rank)


def _seen(
    lot: FloorLot, now: int
) -> tuple[Job, int, int, float, float, float, float | None, float]:
    order, routing = lot.order, lot.routing
    return (
        order.job,
        routing.lot.number,
        routing.lot.next_op + lot.position,
        to_time(now),
        to_time(lot.since),
        to_time(order.release),
        None if order.due == NEVER else to_time(order.due),
        to_time(lot.needs.work_left) if lot.position < len(routing.needs) else 0,
    )


def _checked(key: Any) -> Any:
    """None cannot be ranked, and NaN would be, at random."""
    parts = key if isinstance(key, tuple) else (key,)
    if any(part is None or part != part for part in parts):
        raise InputError(f"A rule must give a number, or a tuple of them. Yours gave {key!r}.")
    return key
