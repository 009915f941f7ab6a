"""Plans for the dashboard's tests, made without a search."""

from dataclasses import replace

from shoptwin.shop.model import Machine, Rules, Worker
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Assignment, Schedule
from tests.support.shops import MONDAY, job, shop_of
from tests.twin.schedules import random_schedule

ODD_NAMES = ("<b>M1</b>", "_M1_", "$5-$6", "![a](b)", "</script><i>", ":smile: -> %{x} &amp;")


def plan_of(shop, *schedules, **run):
    return Plan(shop, tuple(measured(shop, schedule) for schedule in schedules), RunInfo(**run))


def random_plan(shop, seed=0):
    return plan_of(shop, random_schedule(shop, seed))


def rest_plan():
    """Two hours' work from Monday 06:00: at a stretch, or with a rest that makes J2 late."""
    shop = shop_of(
        job("J1", {"M1": 60}, due=60),
        job("J2", {"M1": 60}, due=125),
        workers=1,
        rules=Rules(min_rest=15),
        time_unit="min",
        start=MONDAY.replace(hour=6),
        name="rests",
    )

    def second_at(start):
        rows = [("J1", 0), ("J2", start)]
        return Schedule(tuple(Assignment(j, 1, "M1", t, t + 60, "W1") for j, t in rows))

    return plan_of(
        shop, second_at(60), second_at(75), recommended_index=1, lower_bounds={"makespan": 120}
    )


def odd_plan():
    """Every name is one that Markdown, HTML or plotly would act on."""
    jobs = (job(name, {name: 5}, due=1) for name in ODD_NAMES)
    shop = shop_of(*jobs, machines=tuple(map(Machine, ODD_NAMES)), travel=2, name=ODD_NAMES[0])
    workers = tuple(Worker(f"W{i}", ODD_NAMES, name) for i, name in enumerate(ODD_NAMES))
    return random_plan(replace(shop, workers=workers, description=ODD_NAMES[4]))
