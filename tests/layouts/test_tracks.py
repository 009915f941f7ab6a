import math
from itertools import combinations

import pytest

from shoptwin.base.errors import InputError
from shoptwin.layouts.builtin import builtin_layout
from shoptwin.layouts.drawing import place_of, positions
from shoptwin.layouts.layout import Lane, Layout, Node, Tracks
from shoptwin.layouts.tracks import track_layout

NODES = Node("a", 0, 0), Node("b", 10, 0), Node("c", 10, 10)
RING = Lane("a", "b", 10, 5), Lane("b", "c", 10, 10), Lane("c", "a", 15, 5)


def causes(lanes, nodes=NODES, at=("a", "b", "c")):
    with pytest.raises(InputError) as error:
        track_layout("LU", ("LU", "M1", "M2"), Tracks(nodes, lanes, at))
    return [fault.cause for fault in error.value.faults]


def test_travel_is_the_quickest_way_along_the_lanes():
    lanes = (*RING, Lane("b", "a", 10, 1), Lane("b", "c", 1, 2, two_way=True))
    layout = track_layout("LU", ("LU", "M1", "M2"), Tracks(NODES, lanes, ("a", "b", "c")))
    assert layout.travel == ((0, 2, 2.5), (3.5, 0, 0.5), (3, 0.5, 0))
    assert positions(layout)[place_of(layout, "M2")] == (10, 10)


def test_stations_that_are_cut_off_are_named():
    assert causes(RING[:1]) == [
        'station "M1" (node "b") has no way back to the depot "LU".',
        'station "M2" (node "c") cannot be reached from the depot "LU".',
    ]


def test_all_faults_of_a_network_are_listed_at_once():
    lanes = Lane("a", "x", 1, 1), Lane("a", "a", 1, 1), Lane("a", "b", 1, 0)
    found = causes(lanes, (*NODES, Node("a", math.nan, 0)), ("a", "b", "z"))
    parts = "2 times", "coordinates", 'node "x"', "where it starts", "above 0", 'node "z"'
    assert all(part in cause for part, cause in zip(parts, found, strict=True))


def test_a_matrix_is_drawn_with_near_stations_near():
    line = tuple(tuple(abs(a - b) for b in (0, 1, 2, 9)) for a in (0, 1, 2, 9))
    drawn = positions(Layout("LU", ("LU", "M1", "M2", "M3"), line))
    assert math.dist(drawn["LU"], drawn["M1"]) < math.dist(drawn["LU"], drawn["M3"]) / 2


@pytest.mark.parametrize(
    "layout", [builtin_layout("enterprise"), Layout("LU", ("LU", "M1", "M2"), ((0, 0, 0),) * 3)]
)
def test_no_two_stations_are_drawn_on_top_of_each_other(layout):
    gaps = [math.dist(a, b) for a, b in combinations(positions(layout).values(), 2)]
    assert min(gaps) > max(gaps) / 10
