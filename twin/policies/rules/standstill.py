"""Saying why a run by rules could not finish its orders."""

from shoptwin.base.ticks import NEVER, to_time
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.display import count, lot_label, moment, step_label
from shoptwin.twin.policies.rules.dispatching import Dispatching
from shoptwin.twin.policies.rules.lots import FloorLot
from shoptwin.twin.policies.rules.starts import Starts

_FOR_GOOD = "an absence that lasts until further notice, or the end of the dated shifts"


def standstill(compiled: CompiledShop, policy: Dispatching, now: int) -> str:
    """A lot that is in work or at a machine is named first, as others may be waiting for it."""
    blocked = set(policy.blocked())
    lots = [lot for lot in policy.lots.values() if not lot.waits_for_parts]
    left = count(policy.entrance.unfinished, "order")
    said = (
        f"Run by rules, the shop comes to a standstill by {moment(compiled.shop, to_time(now))}, "
        f"with {left} left."
    )
    if lots:
        lot = min(lots, key=lambda lot: (lot in blocked, bool(lot.entries), not lot.visit))
        said += f" {why_it_waits(compiled, policy, lot)}"
    return f"{said} A search may still find a schedule."


def stranded(policy: Dispatching, starts: Starts, now: int) -> FloorLot | None:
    """A lot in a queue that none of its machines will ever take, as they have closed for good."""
    waiting = {lot.needs: lot for lot in policy.lots.values() if lot.entries and starts.far < NEVER}
    for needs, lot in waiting.items():
        if not any(starts.can_begin(needs.step, m, ways, now) for m, ways in needs.ways.items()):
            return lot
    return None


def why_it_waits(compiled: CompiledShop, policy: Dispatching, lot: FloorLot) -> str:
    shop, job, own = compiled.shop, lot.order.job.id, lot.routing.lot
    name = lot_label(shop, job, own.number)
    if lot.entries:
        machines = " or ".join(queue.name for queue, _ in lot.entries)
        return (
            f"{step_label(shop, job, lot.needs.step.op, own.number)} cannot begin on {machines}: "
            "with the set-up that it needs there, it fits no hours and no stretch of work, or "
            f"would run into {_FOR_GOOD}."
        )
    if lot not in policy.blocked():
        return f"{name} has run into {_FOR_GOOD}."
    goals = [each or "" for each in lot.routing.stops[lot.position]]
    cause = "no AGV is in service with enough charge"
    if all(compiled.buffers.get(goal) is not None for goal in goals):
        or_agvs = f", or {cause}" if compiled.charging or compiled.agv_absences else ""
        cause = f"the lots on the floor block each other's way{or_agvs}"
    return f"{name} cannot get from {lot.station} to {' or '.join(goals)}: {cause}."
