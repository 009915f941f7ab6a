"""Turning many schedules into a short front with one recommendation."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from math import log, sqrt

from shoptwin.optimizer.request import FRONT_SIZE
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import figure_name, lateness
from shoptwin.shop.open_hours import open_times
from shoptwin.shop.schedule import Schedule

Point = tuple[float, float]


def point(schedule: Schedule, objective: str) -> Point:
    """The first objective and the continuous work."""
    first = getattr(schedule, figure_name(schedule, objective))
    return first or 0, schedule.continuous_work or 0


def speed(schedule: Schedule, objective: str) -> Point:
    """Of two schedules that are equally punctual, the one that ends sooner is the faster."""
    return point(schedule, objective)[0], schedule.makespan or 0


def losses(speeds: Sequence[Point]) -> list[float]:
    """Along a sorted front, what each has lost against the first: lateness, or else time."""
    steps = (b[0] - a[0] or max(0, b[1] - a[1]) for a, b in pairwise(speeds))
    return list(accumulate(steps, initial=0.0))[: len(speeds)]


def non_dominated(
    schedules: Iterable[Schedule], objective: str, *, by_end: bool = False
) -> tuple[Schedule, ...]:
    """The front, sorted by the first objective, and with `by_end` then by the makespan.

    Of equal points the first given stays.
    """

    def rank(schedule: Schedule) -> tuple[float, ...]:
        return (*speed(schedule, objective)[: 1 + by_end], schedule.continuous_work or 0)

    front: list[Schedule] = []
    for schedule in sorted(schedules, key=rank):
        if not front or point(schedule, objective)[1] < point(front[-1], objective)[1]:
            front.append(schedule)
    return tuple(front)


def spread(
    schedules: Iterable[Schedule], objective: str, most: int = FRONT_SIZE
) -> tuple[Schedule, ...]:
    """The front thinned to `most` schedules, both ends kept."""
    front = non_dominated(schedules, objective, by_end=True)
    lost = losses([speed(schedule, objective) for schedule in front])
    points = [(loss, each.continuous_work or 0) for loss, each in zip(lost, front, strict=True)]
    return tuple(front[i] for i in thinned(points, most))


def thinned(points: Sequence[Point], most: int) -> list[int]:
    """Which points of a sorted front stay when those that add the least area go first.

    Continuous work is on a log scale: from 20 to 10 minutes matters as much as from 200 to 100.
    The first objective counts by the root of its excess, as planners choose near the fast end. The
    root of the log keeps a point that is only a little gentler, if the next is far slower.
    """
    excess = [sqrt(first - points[0][0]) for first, _ in points]
    kept = list(range(len(points)))
    while len(kept) > max(most, 2):
        areas = [
            (excess[after] - excess[i]) * sqrt(log(points[before][1] / points[i][1]))
            for before, i, after in zip(kept, kept[1:], kept[2:], strict=False)
        ]
        del kept[1 + areas.index(min(areas))]
    return kept[:most]


def recommend(schedules: Sequence[Schedule], objective: str, shop: Shop | None = None) -> int:
    """The knee of a sorted front: where halving continuous work starts to cost over 3%.

    The 3% are of the fastest makespan, also when the price is paid in tardiness. With the `shop`,
    makespans count in its open hours, and no order is made late for the sake of a rest.
    """
    if not schedules:
        return 0
    makespans = [schedule.makespan or 0 for schedule in schedules]
    makespans = open_times(shop, makespans) if shop else makespans
    price = 0.03 * min(makespans) / log(2)
    points = [point(schedule, objective) for schedule in schedules]
    firsts = makespans
    if objective == "tardiness":
        firsts = losses([(first, end) for (first, _), end in zip(points, makespans, strict=True)])
    least = min((work for _, work in points if work), default=1)
    costs = [
        a + price * log(max(work, least / 2)) for a, (_, work) in zip(firsts, points, strict=True)
    ]
    ranked = sorted(range(len(costs)), key=costs.__getitem__)
    if shop is None or objective != "tardiness":
        return ranked[0]
    fewest = _late_orders(shop, schedules[0])
    return next(i for i in ranked if not i or _late_orders(shop, schedules[i]) <= fewest)


def _late_orders(shop: Shop, schedule: Schedule) -> int:
    return sum(late > 0 for late in lateness(shop, schedule).values()) if schedule.tardiness else 0
