import numpy as np
import pytest

from shoptwin.optimizer.paper.encoding import Encoding
from shoptwin.optimizer.paper.workspace import Workspace
from shoptwin.shop.checker import check
from shoptwin.shop.model import Rules
from shoptwin.shop.objectives import measured
from shoptwin.twin.replay import replay
from tests.support.shops import job, random_features, random_shop, shop_of

RULES = (
    "workers",
    "worker_times",
    "layout",
    "decimals",
    "zero_times",
    "return_to_depot",
    "work_limit",
)


def decoded(shop, order):
    """With every operation's first option, the first worker and the first AGV."""
    space = Workspace(Encoding(shop), seed=0)
    problem = space.problem
    options = problem.first_option[:-1]
    workers = problem.crew_worker[problem.first_crew[options]]
    genes = np.array([order, options, workers, 0 * options], np.int32)
    return space.encoding.schedule(space.scratches[0], genes)


def starts(rows):
    return {(row.job, row.op): row.start for row in rows}


@pytest.mark.parametrize(("time", "start"), [(5, 0), (6, 7)])
def test_an_operation_fills_an_earlier_gap_only_if_it_fits(time, start):
    shop = shop_of(job("J1", {"M1": 5}, {"M2": 2}), job("J2", {"M2": time}))
    assert starts(decoded(shop, [0, 0, 1]).operations)["J2", 1] == start


def test_a_gap_must_be_free_for_the_worker_too():
    shop = shop_of(job("J1", {"M1": 5}, {"M2": 2}), job("J2", {"M2": 1}), workers=1)
    assert starts(decoded(shop, [0, 0, 1]).operations)["J2", 1] == 7


@pytest.mark.parametrize(("time", "start"), [(15, 10), (14, 29)])
def test_a_trip_fills_a_gap_only_with_room_for_both_empty_legs(time, start):
    shop = shop_of(job("J1", {"M1": time}, {"M2": 1}), job("J2", {"M2": 1}), travel=5)
    assert starts(decoded(shop, [0, 0, 1]).trips)["J2", 1] == start


def test_one_agv_drives_back_empty_for_the_second_job():
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), travel=5)
    assert decoded(shop, [0, 1]).makespan == 16


def test_two_steps_on_one_machine_need_one_trip():
    assert len(decoded(shop_of(job("J1", {"M1": 1}, {"M1": 1}), travel=5), [0, 0]).trips) == 1


def test_a_job_takes_the_time_of_all_its_pieces():
    assert decoded(shop_of(job("J1", {"M1": 0.1}, quantity=3)), [0]).makespan == 0.3


def test_the_work_limit_delays_an_operation_by_a_whole_rest():
    rules = Rules(min_rest=15, max_continuous_work=100)
    schedule = decoded(shop_of(job("J1", {"M1": 60}, {"M1": 60}), workers=1, rules=rules), [0, 0])
    assert (schedule.makespan, schedule.continuous_work) == (135, 60)


@pytest.mark.parametrize("seed", range(120))
def test_decoder_checker_and_twin_agree(seed):
    features = RULES if seed % 3 == 0 else random_features(seed, RULES)
    shop = random_shop(seed, *features, jobs=2 + seed % 7)
    space = Workspace(Encoding(shop), seed)
    for genes in space.first_population(4, hybrid=seed % 2 == 0).genes:
        schedule = space.encoding.schedule(space.scratches[0], genes)
        assert check(shop, schedule) == ()
        assert measured(shop, schedule) == schedule
        run = replay(shop, schedule)
        assert run.feasible
        assert (run.makespan, run.continuous_work) == (schedule.makespan, schedule.continuous_work)
