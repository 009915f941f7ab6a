import random
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest

import shoptwin
from shoptwin.base.ticks import to_ticks
from shoptwin.formats.by_extension import read_shop
from shoptwin.layouts.drawing import place_of
from shoptwin.layouts.network import Network
from shoptwin.layouts.tracks import track_graph
from shoptwin.shop.checker import check
from shoptwin.shop.model import Machine, Rules, Worker
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.shop.schedule import Route, Trip
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.paths import shortest_path
from shoptwin.twin.mechanics.traffic import Traffic
from shoptwin.twin.replay import replay
from tests.support.shops import job, random_features, random_shop, shop_of
from tests.twin.meetings import assert_no_agvs_meet
from tests.twin.schedules import (
    crowded_shop,
    on_random_tracks,
    on_tracks,
    random_schedule,
    schedule_of,
    spans,
    with_buffers,
)

PAIR = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}))
TOGETHER = schedule_of(
    Trip("J1", 1, "A1", "LU", "M1", 0, 10),
    Trip("J2", 1, "A2", "LU", "M1", 0, 10),
    Op("J1", 1, "M1", 10, 11),
    Op("J2", 1, "M1", 11, 12),
)


def test_on_a_single_lane_the_second_agv_waits_off_the_track_and_the_delay_shows():
    shop = on_tracks(PAIR, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2)
    run = replay(shop, TOGETHER)
    assert (run.feasible, run.makespan) == (True, 12)
    assert (run.makespan_with_traffic, run.traffic_delay) == (21, 9)
    assert spans(run.with_traffic, Kind.GIVE_WAY, agv="A2", parked=True) == [(0, 10)]
    assert replay(shop, TOGETHER, traffic=False).with_traffic is None


def test_a_short_delay_that_costs_a_night_is_explained():
    shop = on_tracks(PAIR, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2)
    assert replay(shop, TOGETHER).notes == ()
    run = replay(replace(shop, machines=(Machine("M1", unavailable=((12, 500),)),)), TOGETHER)
    assert run.makespan_with_traffic == 501
    assert "closed hours: J2 step 1 no longer fits" in run.notes[0]


def test_an_agv_takes_a_detour_that_beats_waiting():
    lanes = [("a", "b", 10, True), ("a", "c", 5, False), ("c", "b", 6, False)]
    run = replay(on_tracks(PAIR, lanes, {"LU": "a", "M1": "b"}, agvs=2), TOGETHER).with_traffic
    way = [e.destination for e in run.events if e.kind is Kind.LANE and e.agv == "A2"]
    assert (way, run.makespan) == (["c", "b"], 12.5)


def driven(seed, agvs=None):
    shop = crowded_shop(seed) if seed % 2 else random_shop(seed, *random_features(seed), jobs=5)
    shop = on_random_tracks(shop, seed)
    shop = replace(shop, agvs=agvs or shop.agvs)
    schedule = random_schedule(shop, seed)
    # As tight as the schedule allows, where a delay could most easily cause a deadlock.
    shop = with_buffers(shop, replay(shop, schedule, traffic=False).buffer_needed)
    return shop, replay(shop, schedule)


@pytest.mark.parametrize("seed", range(60))
def test_agvs_never_share_a_node_or_a_lane_and_always_arrive(seed):
    _, run = driven(seed)
    assert run.with_traffic.deadlock is None and run.traffic_delay >= 0
    assert_no_agvs_meet(run.with_traffic.events)


@pytest.mark.parametrize("seed", range(20))
def test_agvs_follow_the_lanes_at_their_speed_without_jumps(seed):
    shop, run = driven(seed)
    graph = track_graph(shop.layout.tracks)
    for agv in shop.agv_ids:
        place = place_of(shop.layout, "LU")
        for e in run.with_traffic.events:
            if e.agv == agv and e.kind is Kind.LANE:
                assert e.origin == place
                assert e.until - e.since == graph[e.origin][e.destination]["ticks"]
                place = e.destination


@pytest.mark.parametrize("seed", range(10))
def test_one_agv_meets_no_traffic(seed):
    assert driven(seed, agvs=1)[1].traffic_delay == 0


def test_agvs_that_set_off_at_random_never_share_a_lane_nor_beat_free_flow():
    layout, chance = read_shop("seeder-week").layout, random.Random(0)
    network = Network(layout)
    traffic, lanes, delays = Traffic(network), defaultdict(list), []
    for number in range(200):
        now, way = to_ticks(number * 2), chance.sample(layout.stations, 2)
        path = shortest_path(network, *map(network.node_of.get, way))
        moves = list(traffic.book(f"A{number}", path, now, now).moves())
        delays.append(moves[-1].until - now - layout.drive_ticks(*way))
        for move in moves:
            if move.origin != move.destination:
                lanes[frozenset((move.origin, move.destination))].append((move.since, move.until))
    assert min(delays) == 0 < max(delays)
    assert all(a[1] <= b[0] for spans in lanes.values() for a, b in pairwise(sorted(spans)))


def test_a_limit_that_is_passed_only_in_traffic_is_in_the_verdict():
    """Late by 9, the second step no longer has the absence from 13 to 20 within it."""
    worker = Worker("W1", ("M1",), unavailable=((13, 20),))
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 4}), workers=[worker], rules=Rules(5, 3))
    shop = on_tracks(shop, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2)
    rows = Op("J1", 1, "M1", 10, 11, "W1"), Op("J2", 1, "M1", 11, 22, "W1")
    schedule = replace(TOGETHER, operations=rows)
    assert replay(shop, schedule, traffic=False).feasible
    (fault,) = replay(shop, schedule).violations
    assert (fault.kind, fault.resource) == ("work limit in traffic", "W1")


def test_planned_routes_that_meet_are_a_fault_and_one_that_waits_is_none():
    shop = on_tracks(PAIR, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2)
    first, second = (replace(trip, route=Route(0, ("a", "b"))) for trip in TOGETHER.trips)
    meeting = replace(TOGETHER, trips=(first, second))
    assert [each.kind for each in check(shop, meeting)] == ["traffic"]
    assert "traffic" in {each.kind for each in replay(shop, meeting).violations}
    waiting = replace(second, end=20, route=Route(10, ("a", "b")))
    schedule = schedule_of(first, waiting, Op("J1", 1, "M1", 10, 11), Op("J2", 1, "M1", 20, 21))
    run = replay(shop, schedule)
    assert (check(shop, schedule), run.violations, run.traffic_delay) == ((), (), 0)


@pytest.mark.parametrize("algorithm", ["modgwo", "nsga2", "exact"])
def test_every_algorithm_offers_schedules_with_their_traffic_planned(algorithm):
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), workers=1)
    shop = on_tracks(shop, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2)
    plan = shoptwin.solve(shop, algorithm=algorithm, iterations=3, threads=1)
    assert plan.fastest().makespan == replay(shop, plan.fastest()).makespan_with_traffic >= 21
    assert algorithm != "modgwo" or plan.fastest().makespan == 21
    assert plan.run.stop_reason != "optimal"
