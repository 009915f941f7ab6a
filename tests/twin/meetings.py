"""A test of a run's events that no two AGVs share a lane or a node."""

from collections import defaultdict
from itertools import combinations, pairwise

from shoptwin.twin.events import Kind


def assert_no_agvs_meet(events):
    lanes, nodes = defaultdict(list), defaultdict(list)
    for e in events:
        if e.kind is Kind.LANE:
            lanes[frozenset((e.origin, e.destination))].append(e)
            nodes[e.origin].append((e.agv, e.since, e.since))
            nodes[e.destination].append((e.agv, e.until, e.until))
        elif e.kind is Kind.GIVE_WAY and not e.parked:
            nodes[e.origin].append((e.agv, e.since, e.until))
    for driven in lanes.values():
        assert all(a.until <= b.since for a, b in pairwise(driven))
    for stays in nodes.values():
        assert all(a[0] == b[0] or a[2] < b[1] or b[2] < a[1] for a, b in combinations(stays, 2))
