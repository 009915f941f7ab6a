"""Telling a shop with several shifts what it loses by not handing steps over."""

from dataclasses import replace

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.optimizer.algorithms import run_algorithm
from shoptwin.optimizer.front import point
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from shoptwin.shop.display import duration, moment
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule

_ITERATIONS = 4


def could_hand_over(shop: Shop) -> bool:
    """Whether handover is off, though some machine has workers on different shifts."""
    shifts = {worker.id: frozenset(worker.shifts) for worker in shop.workers}
    several = (len({shifts[worker] for worker in crew}) > 1 for crew in shop.crews.values())
    return not shop.rules.handover and any(several)


def handover_advice(shop: Shop, best: Schedule, request: Request) -> tuple[str, ...]:
    """A brief search from the best schedule. It speaks only of a gain that it has found."""
    if request.stop.is_set():
        return ()
    changed = replace(shop, rules=replace(shop.rules, handover=True))
    objective = "tardiness" if request.objective == "tardiness" else "makespan"
    brief = Request(
        objective, None, _ITERATIONS, request.seed, request.threads, (best,), stop=request.stop
    )
    for found in run_algorithm("modgwo", changed, brief).schedules[:1]:
        less_late = _less(point(found, objective)[0], point(best, objective)[0])
        sooner = _less(found.makespan or 0, best.makespan or 0)
        if less_late < 0 or not any(row.spells[1:] for row in found.operations):
            continue
        if objective == "tardiness" and less_late:
            gain = f"orders would be at least {duration(shop, less_late)} less late in all"
        elif sooner > 0:
            done = moment(shop, found.makespan or 0)
            gain = f"all could be done by {done}, {duration(shop, sooner)} sooner"
        else:
            continue
        if not check(changed, found):
            return (
                "Handover is off, so a step waits for the worker who began it. If the next shift "
                f"may take over, {gain}. Set Handover to yes (rules.handover).",
            )
    return ()


def _less(time: float, than: float) -> float:
    return to_time(to_ticks(than) - to_ticks(time))
