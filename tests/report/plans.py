"""Plans for the tests of figures and tables, made without a search."""

from shoptwin.reporting.view import View
from shoptwin.shop.model import AgvAbsence, Battery, Shift, Worker
from shoptwin.shop.schedule import Assignment, Charge, Schedule, Trip
from tests.dashboard.plans import plan_of, random_plan
from tests.support.shops import MONDAY, job, random_features, random_shop, shop_of
from tests.twin.schedules import on_random_tracks, without_buffers


def random_view(seed, *features):
    shop = without_buffers(random_shop(seed, *random_features(seed), *features))
    on_tracks = shop.layout and seed % 2
    return View(random_plan(on_random_tracks(shop, seed) if on_tracks else shop, seed), 0)


def two_days_plan():
    """Ten hours' work, due after Friday's eight. J2 goes on on Monday at 08:00."""
    shop = shop_of(
        job("J1", {"M1": 300}, due=480),
        job("J2", {"M1": 300}, due=480),
        workers=(Worker("W1", ("M1",), shifts=("Day",)),),
        shifts=(Shift("Day", (0, 1, 2, 3, 4), 480, 960),),
        time_unit="min",
        start=MONDAY.replace(day=15, hour=8),
    )
    rows = Assignment("J1", 1, "M1", 0, 300, "W1"), Assignment("J2", 1, "M1", 300, 4440, "W1")
    return plan_of(shop, Schedule(rows))


def charging_plan():
    """The AGV brings J1, drives back, charges from 10 to 20, brings J2, and is away from 30."""
    shop = shop_of(
        job("J1", {"M1": 1}),
        job("J2", {"M1": 1}),
        travel=5,
        battery=Battery(20, 40, (("LU", 1),)),
        agv_unavailable=(AgvAbsence("A1", 30, 40),),
    )
    rows = Assignment("J1", 1, "M1", 5, 6), Assignment("J2", 1, "M1", 25, 26)
    trips = Trip("J1", 1, "A1", "LU", "M1", 0, 5), Trip("J2", 1, "A1", "LU", "M1", 20, 25)
    return plan_of(shop, Schedule(rows, trips, charges=(Charge("A1", "LU", 10, 20),)))
