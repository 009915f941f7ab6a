import math
import pickle
import re
from dataclasses import replace
from datetime import datetime

import pytest

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.formats.overrides import with_overrides
from shoptwin.shop import features, limits
from shoptwin.shop.features import features_of, refuse_unsupported
from shoptwin.shop.model import Machine, Operation, Option, Progress, Rules, Setup, Shift, Worker
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.validate import validate
from tests.support.floors import floor_shop
from tests.support.shops import (
    EVERY_DAY,
    FEATURES,
    MONDAY,
    job,
    operation,
    random_features,
    random_shop,
    shop_of,
)

ONE = job("J1", {"M1": 5})


def on_shift(step, *shifts, **fields):
    machines = (Machine("M1", shifts=("day",)),)
    dates = {"start": MONDAY, "time_unit": "min", "shifts": shifts}
    return shop_of(job("J1", step), machines=machines, **dates, **fields)


def refusal_of(shop):
    with pytest.raises(InputError) as caught:
        validate(shop, "plant")
    return str(caught.value)


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (shop_of(ONE, ONE), 'job "J1" is listed more than once'),
        (shop_of(job(" ", {"M1": 1})), "a job has an empty id"),
        (shop_of(machines=(Machine("M1"),)), "no jobs"),
        (shop_of(job("J1", {"M12": 1}), machines=(Machine("M11"),)), 'Did you mean "M11"?'),
        (shop_of(job("J1", {"M1": math.nan})), "is nan"),
        (shop_of(job("J1", {"M1": math.inf})), "the limit is"),
        (shop_of(job("J1", {"M1": 10**6}, quantity=10**6)), "could last until"),
        (shop_of(job("J1", {"M1": 1}, quantity=0)), "quantity of job J1 must be"),
        (shop_of(job("J1", {"M1": 1}, transfer_lot=0)), "transfer lot of job J1 must be"),
        (shop_of(job("J1", {"M1": 1}, quantity=-1)), "quantity of job J1 must be above 0"),
        (shop_of(job("J1", Operation((Option("M1", 1), Option("M1", 2))))), "M1 more than once"),
        (shop_of(job("J1", Operation((Option("M1", 1, "W1"),)))), 'names worker "W1"'),
        (shop_of(ONE, workers=[Worker("W1", ("M1", "M2"))]), 'W1 names machine "M2"'),
        (shop_of(ONE, machines=(Machine("M1", buffer=-1),)), "buffer of machine M1"),
        (shop_of(ONE, machines=(Machine("M1", unavailable=((5, 2),)),)), "before it starts"),
        (shop_of(ONE, machines=(Machine("M1", shifts=("day",)),)), 'names shift "day"'),
        (shop_of(ONE, machines=(Machine("M1", mtbf=9),)), "no repair time"),
        (shop_of(ONE, agvs=2), "no layout"),
        (shop_of(ONE, travel=1, agvs=0), "at least 1 AGV"),
        (shop_of(ONE, travel=[[0, -1], [1, 0]]), "LU to M1 is negative"),
        (shop_of(ONE, travel=[[0, 1]]), "1 rows for 2 stations"),
        (shop_of(ONE, rules=Rules(min_rest=0)), "min_rest must be above 0"),
        (shop_of(ONE, time_unit="mins"), 'Did you mean "min"?'),
        (shop_of(ONE, start=datetime(1, 1, 1)), "years 1900 to 2999"),
        (shop_of(ONE, shifts=(Shift("day", (0,), 0, 60),)), "need a start date"),
        (shop_of(ONE, setups=(Setup("A", 1), Setup("A", 2))), "to A is listed more than once"),
        (shop_of(ONE, progress=Progress(1, (Assignment("J1", 2, "M1", 0, 1),))), "step of job J1"),
        (on_shift({"M1": 1}, Shift("day", (0,), 0, 60, ((50, 70),))), "does not lie within"),
    ],
)
def test_a_fault_is_named(shop, said):
    assert said in refusal_of(shop)


def test_a_machine_nobody_can_run_is_named_with_the_step_that_needs_it():
    steps = operation({"M7": 1}, name="Milling"), {"M1": 1}
    shop = shop_of(job("J1", *steps), workers=[Worker("W1", ("M1",))])
    said = "plant, workers: nobody can run M7, which job J1 needs for step 1 (Milling)."
    assert refusal_of(shop) == said


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (shop_of(job("J1", {"M1": 0})), "zero time"),
        (shop_of(job("J1", {"M1": 1}, release=1 / 3)), "rounded to 6 decimals"),
        (shop_of(job("J1", {"M1": 1, "M2": 1}), workers=[Worker("W", ("M1",))]), "nobody can run"),
        (shop_of(ONE, rules=Rules(return_to_depot=True)), "does nothing"),
        (shop_of(ONE, setups=(Setup("A", 1),)), "families that no job has"),
        (shop_of(ONE, travel=[[3, 1], [1, 0]]), "taken as 0"),
    ],
)
def test_what_has_no_effect_or_is_changed_gets_a_remark(shop, said):
    assert re.search(said, remarks_on(shop))


def remarks_on(shop):
    remarks = Remarks()
    validate(shop, remarks=remarks)
    return "\n".join(remarks.said)


def test_a_plain_shop_gets_no_remark():
    assert remarks_on(shop_of(job("J1", {"M1": 0.1 + 0.2}), workers=1, travel=2)) == ""


def test_an_unpausable_step_needs_a_window_as_long_as_itself():
    day = Shift("day", EVERY_DAY, 0, 420)
    validate(on_shift(operation({"M1": 420}, pausable=False), day))
    said = refusal_of(on_shift(operation({"M1": 480}, pausable=False), day))
    assert "step 1 of job J1 is not pausable and takes 480 min" in said
    assert "lasts 420 min" in said


def test_an_unpausable_step_that_must_outwait_all_listed_absences_is_pointed_out():
    nights = (Machine("M1", unavailable=((420, 1440), (1860, 2880))),)
    fitting, longer = (
        shop_of(job("J1", operation({"M1": time}, pausable=False)), machines=nights)
        for time in (420, 480)
    )
    assert remarks_on(fitting) == ""
    assert re.search("takes 480, .* lasts 420. It must wait .* at 2880", remarks_on(longer))


def test_a_window_runs_on_over_the_end_of_the_week():
    night = Shift("day", (6,), 22 * 60, 6 * 60)
    validate(on_shift(operation({"M1": 480}, pausable=False), night))
    assert "not pausable" in refusal_of(on_shift(operation({"M1": 481}, pausable=False), night))


def test_a_machine_and_worker_who_never_meet_are_refused():
    shifts = Shift("day", EVERY_DAY, 360, 840), Shift("late", EVERY_DAY, 840, 1320)
    shop = on_shift({"M1": 1}, *shifts, workers=[Worker("W1", ("M1",), shifts=("late",))])
    assert "can never run" in refusal_of(shop)


@pytest.mark.parametrize(
    ("away", "time", "fits"),
    [
        ((), 4, True),
        ((), 5, False),
        (((20, 22),), 8, True),
        (((20, 22),), 9, False),
        (((20, 21),), 5, False),
        (((20, 22), (25, 27)), 11, True),
        (((20, 22), (25, 27)), 12, False),
    ],
)
def test_a_step_over_the_work_limit_needs_breaks_that_split_it(away, time, fits):
    workers = [Worker("W1", ("M1",), unavailable=away)]
    shop = shop_of(job("J1", {"M1": time}), workers=workers, rules=Rules(2, 4))
    if fits:
        validate(shop)
    else:
        assert "step 1 of job J1 takes at least" in refusal_of(shop)


def test_short_shifts_split_a_step_of_any_length():
    day = Shift("day", EVERY_DAY, 0, 200)
    validate(on_shift({"M1": 50_000}, day, workers=1, rules=Rules(10, 200)))
    assert "no break" in refusal_of(on_shift({"M1": 399}, day, workers=1, rules=Rules(10, 199)))


def test_a_set_up_that_cannot_be_avoided_counts_against_the_work_limit():
    first = job("J1", {"M1": 3}, family="A")
    shop = shop_of(first, workers=1, setups=(Setup("A", 2),), rules=Rules(1, 4))
    assert "takes at least 5" in refusal_of(shop)
    validate(replace(shop, jobs=(first, job("J2", {"M1": 1}, family="A"))))


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (shop_of(job("J", {"M1": 1}, quantity=100_001, transfer_lot=1)), "the limit is 100,000"),
        (shop_of(job("J", {"M1": 1}, quantity=10**18, transfer_lot=1)), "the limit is 100,000"),
        (shop_of(job("J", {f"M{n}": 1 for n in range(501)})), "501 machines; the limit is 500"),
        (shop_of(ONE, workers=limits.MAX_WORKERS + 1), "workers; the limit is"),
        (shop_of(ONE, travel=1, agvs=10**12), "number of AGVs"),
    ],
)
def test_a_shop_past_a_limit_is_refused_before_anything_is_built(shop, said):
    assert said in refusal_of(shop)


def test_a_shop_at_the_limits_is_accepted():
    machines = tuple(Machine(f"M{n}") for n in range(limits.MAX_MACHINES))
    order = job("J", {"M1": 1}, quantity=limits.MAX_OPERATIONS, transfer_lot=1)
    assert validate(shop_of(order, machines=machines)) is None


def test_a_refusal_survives_the_trip_between_processes():
    with pytest.raises(InputError) as caught:
        validate(shop_of(ONE, workers=1, rules=Rules(1, 4)))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_random_shops_are_valid_and_cover_every_feature():
    shops = [random_shop(seed, *random_features(seed)) for seed in range(80)]
    shops += map(floor_shop, range(10))
    for shop in [*shops, *(random_shop(seed, *FEATURES) for seed in range(20))]:
        validate(shop)
    drawn = {feature for shop in shops for feature in features_of(shop)}
    assert drawn == set(features.FEATURES) - {"progress", "pins"}


def test_an_algorithm_refuses_by_name_what_it_lacks():
    shop = shop_of(job("J", {"M1": 1}, release=2, quantity=2, transfer_lot=1), workers=1)
    refuse_unsupported(shop, "mine", ("workers", "lots", "releases"))
    with pytest.raises(InputError, match="mine cannot handle lots, releases"):
        refuse_unsupported(shop, "mine", ("workers",))


def test_overrides_replace_only_what_they_name():
    shop = shop_of(ONE, workers=1, rules=Rules(5, 9))
    changed = with_overrides(shop, agvs=3, layout="bilge-ulusoy-2", min_rest=7)
    assert (changed.agvs, changed.rules) == (3, Rules(7, 9))
    assert changed.layout.drive_ticks("M2", "M1") == 12_000_000


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        ({"agvs": 2}, "no layout"),
        ({"layout": "enterprise"}, "how many"),
        ({"layout": "enterprize", "agvs": 1}, 'Did you mean "enterprise"'),
        ({"shortest_routes": True}, "no layout"),
        ({"max_continuous_work": 9}, "no workers"),
        ({"min_rest": math.nan}, "min_rest is nan"),
    ],
)
def test_an_override_that_cannot_apply_is_refused(overrides, said):
    with pytest.raises(InputError, match=said):
        with_overrides(shop_of(ONE), **overrides)
