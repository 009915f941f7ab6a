import threading
from dataclasses import replace

import pytest

from benchmarks.generate import generate_shop
from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import read_shop
from shoptwin.optimizer.paper.methods import METHODS
from shoptwin.optimizer.paper.search import search
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from tests.support.data import data_file
from tests.support.shops import job, random_shop, shop_of

ENDLESS = 10**9


def points(result):
    return [(schedule.makespan, schedule.continuous_work) for schedule in result.schedules]


def run(shop, name="modgwo-paper", **settings):
    return search(name, shop, Request(**{"threads": 1, "seed": 1, **settings}))


def test_the_published_budget_matches_the_paper_on_its_plant():
    result = run(read_shop("seeder-plant"))
    assert (result.iterations, result.stop_reason) == (800, "iterations")
    assert result.schedules[0].makespan <= 610
    assert result.schedules[-1].continuous_work >= 150


def test_it_matches_the_paper_on_mk05_with_a_fraction_of_the_budget():
    result = run(read_shop(data_file("paper/MK05_3_4.json")), iterations=20)
    assert result.schedules[0].makespan <= 381


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("features", [(), ("worker_times", "return_to_depot", "work_limit")])
def test_every_algorithm_gives_a_feasible_front(name, features):
    for seed in range(4):
        shop = random_shop(seed, "zero_times", "decimals", *features, jobs=6)
        result = run(shop, name, iterations=4)
        assert [check(shop, schedule) for schedule in result.schedules] == [()] * len(
            points(result)
        )
        makespans, works = zip(*points(result), strict=True)
        assert list(makespans) == sorted(set(makespans))
        assert list(works) == sorted(set(works), reverse=True)


@pytest.mark.parametrize("name", METHODS)
def test_a_seed_gives_one_plan_on_any_number_of_threads(name):
    shop = generate_shop(130, 6, 4, 3, 1)
    one, three = (run(shop, name, iterations=5, threads=threads) for threads in (1, 3))
    assert one.schedules == three.schedules
    assert one.schedules != run(shop, name, iterations=5, seed=2).schedules


@pytest.mark.parametrize("name", METHODS)
def test_more_iterations_find_more(name):
    shop = generate_shop(60, 6, 4, 3, 1)
    few, many = (points(run(shop, name, iterations=count)) for count in (1, 40))
    assert all(any(a <= x and b <= y for a, b in many) for x, y in few)
    assert many[0][0] < few[0][0]


def test_makespan_alone_gives_one_schedule_with_its_true_work():
    shop, reports = read_shop("seeder-plant"), []
    result = run(shop, iterations=5, objective="makespan", report=reports.append)
    (schedule,) = result.schedules
    assert check(shop, schedule) == ()
    assert (reports[-1].done, list(reports[-1].front)) == (1, points(result))


def test_a_stop_keeps_the_front_and_reports_come_on_the_calling_thread():
    stop, threads = threading.Event(), set()

    def report(status):
        threads.add(threading.current_thread())
        if status.front:
            stop.set()

    result = run(read_shop("toy"), iterations=ENDLESS, stop=stop, report=report)
    assert (result.stop_reason, threads) == ("interrupted", {threading.current_thread()})
    assert result.schedules


def test_a_report_that_raises_leaves_no_search_running():
    def report(status):
        if status.stage == "searching":
            raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        run(read_shop("toy"), iterations=ENDLESS, report=report)
    assert threading.active_count() <= before


@pytest.mark.parametrize("name", METHODS)
def test_even_the_shortest_time_limit_gives_a_schedule(name):
    shop = generate_shop(300, 6, 4, 3, 1)
    result = run(shop, name, time_limit=1e-6)
    assert result.stop_reason == "time limit"
    assert check(shop, result.schedules[0]) == ()


def test_a_start_is_built_on():
    shop = replace(generate_shop(60, 6, 4, 3, 1), layout=None, agvs=0)
    good = run(shop, iterations=60, objective="makespan").schedules[0]
    cold, warm = (run(shop, "nsga2", iterations=1, starts=starts) for starts in ((), (good,)))
    assert warm.schedules[0].makespan <= good.makespan < cold.schedules[0].makespan


def test_a_start_from_another_shop_is_repaired():
    stranger = run(read_shop("seeder-plant"), iterations=1).schedules
    shop = read_shop("toy")
    assert check(shop, run(shop, iterations=2, starts=stranger).schedules[0]) == ()


@pytest.mark.parametrize(
    ("feature", "words"),
    [
        ("calendars", "calendars"),
        ("setups", "set-ups"),
        ("lots", "lots"),
        ("releases", "releases"),
        ("due_dates", "due dates"),
        ("loading", "loading times"),
        ("buffers", "buffers"),
    ],
)
def test_what_the_paper_lacks_is_refused_by_name(feature, words):
    with pytest.raises(InputError, match=f"nsga2 cannot handle {words}"):
        run(random_shop(1, feature, jobs=8), "nsga2", iterations=1)


def test_tardiness_is_refused():
    with pytest.raises(InputError, match="cannot minimise tardiness"):
        run(shop_of(job("J1", {"M1": 1})), objective="tardiness")
