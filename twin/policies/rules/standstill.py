"""Saying why a run by rules could not finish its orders."""

from shoptwin.base.ticks import to_time
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.display import count, lot_label, moment, step_label
from shoptwin.twin.policies.rules.dispatching import Dispatching
from shoptwin.twin.policies.rules.lots import FloorLot


def standstill(compiled: CompiledShop, policy: Dispatching, now: int) -> str:
    """A lot that a machine cannot take is named first, as all others may be waiting for it."""
    lots = [lot for lot in policy.lots.values() if not lot.waits_for_parts]
    lot = min(lots, key=lambda lot: (not lot.entries, not lot.visit, lot.number))
    left = count(len(policy.gate.on_floor) + len(policy.gate.outside), "order")
    return (
        f"Run by rules, the shop comes to a standstill by {moment(compiled.shop, to_time(now))}, "
        f"with {left} left. {_why(compiled, lot)} A search may still find a schedule."
    )


def _why(compiled: CompiledShop, lot: FloorLot) -> str:
    shop, job, own = compiled.shop, lot.order.job.id, lot.routing.lot
    if lot.entries:
        machines = " or ".join(queue.name for queue, _ in lot.entries)
        return (
            f"{step_label(shop, job, lot.needs.step.op, own.number)} cannot begin on {machines}: "
            "with the set-up that it needs there, it fits no hours and no stretch of work, or "
            "waits for an absence that lasts until further notice."
        )
    goals = [each or "" for each in lot.routing.stops[lot.position]]
    name = lot_label(shop, job, own.number)
    causes = []
    if all(compiled.buffers.get(goal) is not None for goal in goals):
        causes.append("the lots on the floor block each other's way")
    if compiled.charging or compiled.agv_absences:
        causes.append("no AGV is in service with enough charge")
    return f"{name} cannot get from {lot.station} to {' or '.join(goals)}: {', or '.join(causes)}."
