from shoptwin.optimizer.front import non_dominated, point, recommend, spread
from shoptwin.shop.model import Machine
from shoptwin.shop.schedule import Assignment, Schedule
from tests.support.shops import job, shop_of


def schedules(*points):
    return [Schedule((), (), makespan, work) for makespan, work in points]


def points(front):
    return [point(schedule, "front") for schedule in front]


def test_a_front_drops_what_is_beaten_or_repeated():
    found = schedules((12, 5), (10, 9), (10, 8), (12, 5), (13, 5), (11, 8))
    assert points(non_dominated(found, "front")) == [(10, 8), (12, 5)]


def test_thinning_keeps_both_ends_and_the_knee():
    found = schedules((100, 200), (101, 199), (102, 20), (150, 19), (151, 10))
    assert points(spread(found, "front", 3)) == [(100, 200), (102, 20), (151, 10)]


def test_thinning_keeps_a_point_little_gentler_than_the_last_if_the_next_is_far_slower():
    found = schedules((240, 230), (300, 20), (312, 17), (315, 16), (325, 14))
    assert points(spread(found, "front", 4)) == [(240, 230), (300, 20), (315, 16), (325, 14)]


def test_the_recommendation_pays_up_to_three_percent_to_halve_continuous_work():
    assert recommend(schedules((100, 200), (102, 100), (106, 50)), "front") == 1
    assert recommend(schedules((100, 200), (104, 100)), "front") == 0
    assert recommend(schedules((100, 0)), "front") == 0


def test_the_knee_counts_open_hours():
    shop = shop_of(job("A", {"M1": 1}), machines=(Machine("M1", unavailable=((100, 1000),)),))
    over_the_night, after_it = schedules((100, 200), (1002, 100)), schedules((1001, 9), (1020, 5))
    assert [recommend(front, "front") for front in (over_the_night, after_it)] == [0, 1]
    assert [recommend(front, "front", shop) for front in (over_the_night, after_it)] == [1, 0]


def test_no_order_is_made_late_for_a_rest():
    front = [
        Schedule((Assignment("A", 1, "M1", end - 500, end),), (), end, work, end - 500)
        for end, work in ((500, 200), (501, 20))
    ]
    assert recommend(front, "tardiness") == 1
    assert recommend(front, "tardiness", shop_of(job("A", {"M1": 500}, due=500))) == 0


def test_equally_punctual_schedules_trade_their_end_against_rests():
    found = [
        Schedule((), (), *each) for each in ((90, 10, 5), (120, 50, 0), (100, 200, 0), (130, 60, 0))
    ]
    front = spread(found, "tardiness")
    assert [(each.makespan, each.continuous_work) for each in front] == [
        (100, 200),
        (120, 50),
        (90, 10),
    ]
    assert recommend(front[:2], "tardiness") == 0
