"""Running shops by rules in tests."""

import shoptwin
from shoptwin.shop.checker import check
from shoptwin.twin.replay import replay
from tests.twin.schedules import shuffled, times


def sound(shop, **settings):
    """The simulation, once the checker and a replay have agreed with its plan."""
    found = shoptwin.simulate(shop, **settings)
    shop, schedule = found.plan.shop, found.plan.recommended
    run = replay(shop, shuffled(schedule, 1))
    assert (check(shop, schedule), run.violations) == ((), ())
    assert times(run.schedule) == times(schedule)
    assert (found.makespan, found.finish) == (run.makespan, run.finish)
    assert found.figures["continuous_work"].value == run.continuous_work
    return found


def rows(shop, **settings):
    return sorted(sound(shop, **settings).plan.recommended.operations, key=lambda row: row.start)


def order_on(machine, shop, **settings):
    return "".join(row.job for row in rows(shop, **settings) if row.machine == machine)


def trips(shop, **settings):
    return sorted(sound(shop, **settings).plan.recommended.trips, key=lambda trip: trip.start)
