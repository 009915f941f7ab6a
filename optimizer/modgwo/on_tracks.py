"""The stage of a search that plans the traffic, from the front that was found in free flow."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from shoptwin.optimizer.modgwo.capacity import open_times
from shoptwin.optimizer.modgwo.hunt import Hunt
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.wolf import Solution

# Of the budget: where it buys many whole hunts, where it buys polish, and where not even that.
_AMPLE_SHARE, _SHARE, _LEAST_SHARE = 0.6, 0.3, 0.02
_AMPLE_HUNTS = 20
# A wait of seconds must not cost a whole rest, so a stretch may grow by this factor.
_LEEWAY = 1.03
# The fastest schedule counts this many times as much as another.
_FASTEST = 14
_LEAST_ROUNDS = 16


def traffic_share(free: Rounds) -> float:
    tasks, budget = len(free.scales.problem.facts), free.budget
    if free.encoding.shop.agvs < 2 or budget.work / budget.hunts < 2000 * tasks**2:
        return _LEAST_SHARE
    return _AMPLE_SHARE if budget.work > _AMPLE_HUNTS * free.scales.hunt_work(False) else _SHARE


def plan_traffic(free: Rounds, routed: Rounds, pool: ThreadPoolExecutor, until: float) -> None:
    """Each member is routed, and those that lose most by it are annealed in traffic."""
    pack, limit, budget = routed.pack, routed.archive.limit, routed.budget
    members = free.members() or free.pack.fast_wolves[:1] or [free.course.first]
    caps = [limit, *(min(limit, int(_LEEWAY * each.score.longest)) for each in members[1:])]
    best = []
    for member, cap in zip(members, caps, strict=True):
        found = [
            pack.pinned(member.vectors, each) for each in {cap, member.cap, member.score.longest}
        ]
        for solution in found:
            routed.archive.offer(solution)
        best.append(min((pack.decoded(each.vectors, cap) for each in found), key=lambda s: s.score))
    if routed.archive.front:
        # Seconds in traffic can cost a night, so another member may now be the fastest.
        fastest = pack.decoded(routed.archive.front[0].vectors, limit)
        best[0] = min(best[0], fastest, key=lambda each: each.score)
    length = min(
        routed.scales.hunt_work(False) / 4,
        (until - budget.spent) * budget.work / budget.hunts / _LEAST_ROUNDS,
    )
    is_whole = length == routed.scales.hunt_work(False) / 4
    spare = [wolf.vectors for wolf in free.pack.fast_wolves]

    def hunt(i: int) -> Hunt:
        if is_whole and not i and pack.random.random() < 0.6:
            # Schedules that are equally fast in free flow differ in how much traffic they make.
            start = spare.pop(0) if spare else best[0].vectors
            return pack.hunt(start, caps[0], pack.warmth(0.3, 1))
        return pack.hunt(best[i].vectors, caps[i], pack.warmth(0.05, 0.5))

    while (left := min(until, 1) - budget.spent) > 1e-3 and not routed.is_finished:
        odds = np.array([_loss(routed, *pair) for pair in zip(best, members, strict=True)]) ** 0.5
        if not odds.any() and (free.is_finished or routed.encoding.shop.agvs < 2):
            break
        odds += 0.1 * odds.mean() or 1
        odds[0] *= _FASTEST
        chosen = pack.random.choice(len(odds), budget.hunts, p=odds / odds.sum())
        share = left / max(1, round(left * budget.work / budget.hunts / length))
        for i, catch in zip(
            chosen, routed.round(pool, share, list(map(hunt, chosen))), strict=True
        ):
            routed.archive.offer(catch.solution)
            best[i] = min(catch.solution, best[i], key=lambda each: each.score)
    pack.fast_wolves = best[:1]


def _loss(routed: Rounds, solution: Solution, free: Solution) -> float:
    """What traffic costs a solution, in open time."""
    problem, score = routed.scales.problem, solution.score
    end, free_end = open_times(problem, np.array([score.makespan, free.score.makespan]))
    late = max(0, score.primary - free.score.primary) * routed.scales.tardiness
    return max(0, end - free_end) + late + score.excess + score.broken * routed.scales.mean_duration
