"""A plan for the board's tests, small enough to work out each repair by hand."""

from shoptwin.shop.model import Shift, Worker
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.plans import plan_of
from tests.support.shops import MONDAY, job, shop_of

DAY = 1440


def day_shift_plan():
    """Minutes from Monday 06:00, with work from 06:00 to 14:00. Only J1's first step has a choice.

    M1, W1   J1.1 06:00 to 07:00
    M2, W2   J2.1 06:00 to 08:00
    M3, W1   J1.2 07:00 to 08:00, when J1 is due; J3.1 on Tuesday, 06:00 to 07:00
    """
    shop = shop_of(
        job("J1", {"M1": 60, "M2": 60}, {"M3": 60}, due=120),
        job("J2", {"M2": 120}, due=480),
        job("J3", {"M3": 60}, release=600),
        workers=(
            Worker("W1", ("M1", "M3"), shifts=("Day",)),
            Worker("W2", ("M1", "M2"), shifts=("Day",)),
        ),
        shifts=(Shift("Day", (0, 1, 2, 3, 4), 360, 840),),
        time_unit="min",
        start=MONDAY.replace(hour=6),
    )
    rows = (
        Assignment("J1", 1, "M1", 0, 60, "W1"),
        Assignment("J1", 2, "M3", 60, 120, "W1"),
        Assignment("J2", 1, "M2", 0, 120, "W2"),
        Assignment("J3", 1, "M3", DAY, DAY + 60, "W1"),
    )
    return plan_of(shop, Schedule(rows), objective="tardiness")
