import threading
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.generate import generate_shop
from shoptwin.formats.by_extension import read_shop
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.search import search
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from shoptwin.shop.model import Machine, Rules, Setup
from shoptwin.shop.objectives import measured
from tests.support.floors import floor_shop
from tests.support.shops import job, operation, random_features, random_shop, shop_of


def front(shop, **settings):
    result = search(shop, Request(**{"iterations": 4, "threads": 1} | settings))
    return [(schedule.makespan, schedule.continuous_work) for schedule in result.schedules]


@pytest.mark.parametrize("seed", range(60))
def test_every_schedule_keeps_the_rules_and_the_bounds_and_states_its_objectives(seed):
    shop = random_shop(seed, *random_features(seed))
    objective = ("front", "makespan", "tardiness")[seed % 3]
    first = search(shop, Request(objective, iterations=2, seed=seed, threads=1))
    again = Request(objective, iterations=1, threads=1, starts=first.schedules, stay_close=True)
    assert first.schedules
    for schedule in (*first.schedules, *search(shop, again).schedules):
        assert check(shop, schedule) == ()
        assert schedule == measured(shop, schedule)
        assert all(getattr(schedule, name) >= bound for name, bound in lower_bounds(shop).items())


@pytest.mark.parametrize("seed", range(30))
def test_a_schedule_to_start_from_is_never_lost(seed):
    shop = random_shop(seed, *random_features(seed))
    (start,) = search(shop, Request("makespan", iterations=4, seed=seed, threads=1)).schedules
    (found,) = front(shop, objective="makespan", iterations=1, seed=seed + 1, starts=(start,))
    assert found <= (start.makespan, start.continuous_work)


def test_a_shop_with_long_rows_of_state_is_planned_soundly():
    shop = generate_shop(900, 30, 18, 9, seed=1)
    schedules = search(shop, Request(iterations=20, threads=2)).schedules
    assert len(schedules) > 2
    assert all(check(shop, schedule) == () for schedule in schedules[:: len(schedules) - 1])


def test_iterations_give_the_same_plan_on_any_number_of_threads():
    shop = generate_shop(60, 5, 3, 2, seed=2)
    plans = [search(shop, Request(iterations=15, seed=5, threads=n)).schedules for n in (1, 2, 7)]
    assert plans[0] == plans[1] == plans[2]
    assert plans[0] != search(shop, Request(iterations=15, seed=6, threads=1)).schedules


def test_the_first_schedule_keeps_a_family_together():
    jobs = [job(f"J{n}", {"M1": 5}, family="ABC"[n % 3]) for n in range(30)]
    shop = shop_of(*jobs, setups=tuple(Setup(family, 20) for family in "ABC"))
    encoding = Encoding(shop)
    _, first = Openings(encoding, False, np.random.default_rng(0)).first_solution(FAR, 1, 1)
    assert first.score.makespan == encoding.grains(30 * 5 + 3 * 20)


@pytest.mark.parametrize("seed", range(5))
def test_the_front_reaches_its_gentlest_end_where_slow_machines_spare_long_trips(seed):
    jobs = [job(f"J{n}", {"M1": 4}, {"M1": 5, "M2": 4}, {"M1": 4}) for n in range(8)]
    shop = shop_of(*jobs, workers=2, travel=40)
    assert front(shop, seed=seed)[-1][1] == 4


def test_the_seeder_plant_has_its_proved_front():
    assert front(read_shop("seeder-plant"), iterations=60) == [(585, 150)]


def test_the_search_stops_when_it_meets_the_bounds():
    shop = shop_of(job("J1", {"M1": 3}, {"M2": 4}), job("J2", {"M2": 3}, {"M1": 4}))
    result = search(shop, Request(time_limit=3600))
    assert (result.stop_reason, result.schedules[0].makespan) == ("optimal", 7)


def test_the_shortest_run_still_reaches_from_the_fastest_to_the_gentlest():
    shop = generate_shop(200, 8, 4, 3, seed=3)
    points = front(shop, iterations=1)
    assert 2 < len(points) <= 30
    assert points[-1][1] < 1.5 * lower_bounds(shop)["continuous_work"] < points[0][1]


def test_the_makespan_objective_takes_the_rests_that_cost_nothing():
    short = [job(f"S{n}", {"M2": 10}) for n in range(4)]
    shop = shop_of(job("L", {"M1": 10}, release=60), *short, workers=1, rules=Rules(min_rest=5))
    assert front(shop, objective="makespan") == [(70, 10)]


def test_a_stop_keeps_the_front_so_far():
    stop = threading.Event()
    request = Request(time_limit=3600, stop=stop, report=lambda status: status.front and stop.set())
    result = search(generate_shop(100, 6, 4, 2, seed=4), request)
    assert result.stop_reason == "interrupted"
    assert result.schedules


def test_progress_is_reported_while_the_traffic_is_planned():
    done = []
    request = Request(iterations=20, threads=1, report=lambda status: done.append(status.done))
    search(floor_shop(8, "workers", jobs=10, battery=False, absences=True), request)
    assert len({share for share in done if share > 0.75}) > 2


def test_a_long_step_starts_late_so_that_a_break_splits_it_under_the_limit():
    shop = shop_of(
        job("J1", {"M1": 300}),
        workers=1,
        machines=(Machine("M1", unavailable=((400, 430),)),),
        rules=Rules(min_rest=10, max_continuous_work=240),
    )
    assert front(shop)[0] == (490, 240)


def test_the_search_improves_a_shop_that_is_closed_most_of_the_time():
    base = generate_shop(40, 4, 0, 0, seed=7)
    machines = tuple(replace(m, unavailable=((100, 100_000),)) for m in base.machines)
    (start,) = front(replace(base, machines=machines), iterations=0)
    (found,) = front(replace(base, machines=machines), iterations=30)
    (open_all_hours,) = front(base, iterations=30)
    assert found[0] < start[0]
    assert found[0] - 99_900 <= 1.03 * open_all_hours[0]


def test_the_continuous_work_bound_allows_for_a_pause():
    def bound(pausable):
        step = operation({"M1": 100}, pausable=pausable)
        machines = (Machine("M1", unavailable=((200, 230),)),)
        return lower_bounds(shop_of(job("J1", step), workers=1, machines=machines))

    assert [bound(pausable)["continuous_work"] for pausable in (True, False)] == [50, 100]
