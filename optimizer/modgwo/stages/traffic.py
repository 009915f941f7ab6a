"""The stage of a search that plans the traffic, from the front that was found in free flow."""

import numpy as np

from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.hours import open_times
from shoptwin.optimizer.modgwo.encoding.solution import Solution, best_of
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.method import Hunt
from shoptwin.optimizer.modgwo.rounds import Rounds

# Of the budget: where it buys many whole hunts, where it buys polish, and where not even that.
_AMPLE_SHARE, _SHARE, _LEAST_SHARE = 0.6, 0.3, 0.02
# The hunts that make a budget ample, and the work for each pair of tasks that polish takes.
_AMPLE_HUNTS, _POLISH_WORK_PER_PAIR = 20, 2000
# A wait of seconds must not cost a whole rest, so a stretch may grow by this factor.
_LEEWAY = 1.03
# The fastest schedule counts this many times as much as another. One that loses nothing still
# counts this share of the mean.
_FASTEST_ODDS, _LEAST_ODDS = 14, 0.1
_LEAST_ROUNDS = 16
# With time for whole hunts, the chance that one for the fastest schedule starts afresh.
_FRESH_CHANCE = 0.6
# The least and most warmth of such a hunt, and of any other.
_WARM, _COOL = (0.3, 1), (0.05, 0.5)


def traffic_share(context: SearchContext) -> float:
    budget, instance = context.budget, context.instance
    polish = _POLISH_WORK_PER_PAIR * instance.tasks**2
    if context.encoding.shop.agvs < 2 or budget.work / budget.hunts < polish:
        return _LEAST_SHARE
    is_ample = budget.work > _AMPLE_HUNTS * instance.annealing_work(capped=False)
    return _AMPLE_SHARE if is_ample else _SHARE


def plan_traffic(free: Rounds, pack: list[Solution], routed: Rounds, until: float) -> Solution:
    """Each member is routed, and those that lose most by it are annealed in traffic.

    `pack` has the fast wolves of the free flow. Returns the fastest attempt, sound or not.
    """
    context, budget, limit = routed.context, routed.budget, routed.archive.limit
    members = free.members() or pack[:1] or [context.first]
    caps = [limit, *(min(limit, int(_LEEWAY * each.score.longest)) for each in members[1:])]
    best = [_route(routed, member, cap) for member, cap in zip(members, caps, strict=True)]
    if fastest := routed.archive.fastest:
        # Seconds in traffic can cost a night, so another member may now be the fastest.
        best[0] = best_of([best[0], routed.decoded(fastest.vectors, limit)])
    whole = routed.instance.annealing_work(capped=False) / 4
    work = min(whole, (until - budget.spent) * budget.work / budget.hunts / _LEAST_ROUNDS)
    spare = [wolf.vectors for wolf in pack]

    def hunt(member: int) -> Hunt:
        if work == whole and member == 0 and context.random.random() < _FRESH_CHANCE:
            # Schedules that are equally fast in free flow differ in how much traffic they make.
            start = spare.pop(0) if spare else best[0].vectors
            return routed.hunt(start, limit, routed.warmth(*_WARM))
        return routed.hunt(best[member].vectors, caps[member], routed.warmth(*_COOL))

    while (left := budget.left_until(until)) and not routed.is_finished:
        losses = [_loss(routed.instance, *pair) for pair in zip(best, members, strict=True)]
        if not any(losses) and (free.is_finished or context.encoding.shop.agvs < 2):
            break
        odds = np.array(losses) ** 0.5
        odds += _LEAST_ODDS * odds.mean() or 1
        odds[0] *= _FASTEST_ODDS
        chosen = context.random.choice(len(odds), budget.hunts, p=odds / odds.sum())
        results = routed.run(budget.round_share(left, work), [hunt(each) for each in chosen])
        for member, result in zip(chosen, results, strict=True):
            routed.archive.offer(result.solution)
            best[member] = best_of([result.solution, best[member]])
        routed.report()
    return best[0]


def _route(routed: Rounds, member: Solution, cap: int) -> Solution:
    """Other caps put the rests elsewhere, which may suit the traffic better."""
    found = [
        routed.pinned(member.vectors, each) for each in {cap, member.cap, member.score.longest}
    ]
    for solution in found:
        routed.archive.offer(solution)
    return best_of(routed.decoded(each.vectors, cap) for each in found)


def _loss(instance: Instance, routed: Solution, free: Solution) -> float:
    """What traffic costs a solution, in open time."""
    score = routed.score
    end, free_end = open_times(instance.problem, np.array([score.makespan, free.score.makespan]))
    late = max(0, score.primary - free.score.primary) if instance.by_tardiness else 0
    return max(0, end - free_end) + late + score.excess + score.broken * instance.mean_duration
