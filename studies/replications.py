"""Disturbed runs of one schedule, as a worker process makes them (ticks)."""

import threading
from typing import NamedTuple

from shoptwin.base.collector import collector_paused
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.disturbances import draw
from shoptwin.twin.policies.plan.following import follow
from shoptwin.twin.policies.plan.reading import script_of
from shoptwin.twin.trace import Trace

# So many are made once more without the rest rule. Both meet the same luck, so these are enough.
_PRICED = 200


class Replication(NamedTuple):
    """`rest_delay` is how much later the extra rests make it end, and `breaches` are tasks."""

    makespan: int
    continuous_work: int
    finish: dict[str, int]
    extra_rests: int
    rest_delay: int | None
    breaches: list[int]
    overtime: int


def replicate(
    shop: Shop,
    schedule: Schedule,
    seed: int,
    arrivals: dict[str, list[int]],
    rest_limit: int | None,
    priced: bool,
    first: int,
    last: int,
    stop: threading.Event,
) -> list[Replication]:
    script = script_of(shop, schedule)
    sizes: dict[str, int | None] = {
        k: n for k, n in script.compiled.buffers.items() if n is not None
    }

    def run(number: int, limit: int | None) -> Trace:
        draws = draw(script.compiled, shop.disturbances, seed, number)
        trace = follow(
            script, sizes, draws=draws, traffic=True, arrivals=arrivals, rest_limit=limit
        )
        assert trace.complete, "keeping the order of arrivals rules a deadlock out"
        return trace

    # A trace that is gone by the time the collector wakes need not be searched.
    @collector_paused()
    def replication(number: int) -> Replication:
        trace, delay = run(number, rest_limit), None
        rests = sum(stamina.rests for stamina in trace.staminas.values())
        if priced and number < _PRICED:
            delay = trace.makespan - run(number, None).makespan if rests else 0
        breaches = {task for stamina in trace.staminas.values() for task in stamina.breaches}
        return Replication(
            makespan=trace.makespan,
            continuous_work=trace.continuous_work,
            finish=trace.finish,
            extra_rests=rests,
            rest_delay=delay,
            breaches=sorted(breaches),
            overtime=trace.overtime,
        )

    return [replication(number) for number in range(first, last) if not stop.is_set()]
