import math

import pytest

from shoptwin.optimizer.metrics import front_points, qualities


def test_a_front_drops_dominated_and_repeated_points():
    assert front_points([(3, 1), (1, 5), (1, 4), (3, 1), (2, 4)]) == [(1, 4), (3, 1)]


def test_fronts_are_scaled_together_and_rated_against_their_best_points():
    best, worse = qualities([[(100, 30), (150, 20), (200, 10)], [(150, 25)]])
    assert best == pytest.approx((0, 0.25))
    distances = math.hypot(0.5, 0.25), 0.25, math.hypot(0.5, 0.75)
    assert worse == pytest.approx((sum(distances) / 3, 0.125))


def test_one_point_found_by_all_is_perfect():
    assert qualities([[(585, 150)], [(585, 150)]]) == [(0, 1), (0, 1)]


def test_an_objective_that_never_varies_leaves_the_other_to_decide():
    assert qualities([[(10, 0)], [(15, 0)], [(20, 0)]]) == [(0, 1), (0.5, 0.5), (1, 0)]


def test_no_points_rate_worst():
    assert qualities([[], [(1, 1)]]) == [(math.sqrt(2), 0), (0, 1)]
    assert qualities([[]]) == [(math.sqrt(2), 0)]
