"""One hunt: a wolf anneals a solution under a cap, from warm to cold."""

import math
import time
from dataclasses import dataclass
from typing import Literal

from shoptwin.optimizer.modgwo.budget import WORK_PER_SECOND, Budget
from shoptwin.optimizer.modgwo.encoding import FAR
from shoptwin.optimizer.modgwo.kernels.arrays import LATEST
from shoptwin.optimizer.modgwo.scales import Scales
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors, Wolf

# The most work in one call of the kernel: 40 ms, so that a stop is seen. Even a short hunt takes
# several calls, as the sharpness changes only between them.
_SLICE = WORK_PER_SECOND // 25
_LEAST_SLICES = 8
# A full hunt's first and last heat, in heat units. A move that loses one unit passes once in 30
# tries at first, and next to never at the end.
_HOTTEST, _COLDEST = 0.3, 0.03
# Its first and last sharpness, per mean duration. A path that is one step shorter than the longest
# weighs exp(-3) of it at first, so many paths count, and exp(-18) at the end, so few do.
_FIRST_SHARPNESS, _LAST_SHARPNESS = 3, 18
# The best smooth makespan need not be the best true one. A sharp hunt tells them apart better.
_SHARPER = 3.3


@dataclass(frozen=True)
class Hunt:
    """`warmth` runs from 0, a local descent, through 1, where little of the start survives."""

    start: Vectors
    cap: int
    warmth: float
    seed: int
    kind: Literal["search", "sharp", "stay close"] = "search"


def aim_at(wolf: Wolf, scales: Scales, cap: int) -> None:
    """Set a wolf's aim. Each sum is weighed per machine, lot, worker or job, to suit any size."""
    sizes, aim = scales.problem.sizes[0], wolf.aim
    aim["cap"], aim["tardiness"] = cap, scales.tardiness
    aim["exact"] = not scales.paths_suffice or cap < FAR
    aim["smooth_share"] = 0 if not scales.paths_guide else 0.25 if aim["exact"] else 1
    aim["load_weight"] = 0.15 / (sizes["first_worker"] - sizes["first_machine"])
    aim["finish_weight"] = 0.15 / sizes["first_machine"]
    aim["crew_weight"] = 0.8 / max(1, sizes["first_agv"] - sizes["first_worker"])
    aim["secondary_weight"] = 0.2 if scales.tardiness else 0.3 / len(scales.problem.jobs)
    aim["change_weight"] = 0.01 * scales.heat_unit
    # In a plain shop only an option that outlasts the cap can pass it, and no gain is worth that.
    aim["penalty"] = (1000 if scales.paths_suffice else 10) * scales.mean_duration


def run_hunt(
    wolf: Wolf, scales: Scales, hunt: Hunt, budget: Budget, share: float
) -> tuple[Solution, int]:
    """The best solution met, and the work done."""
    most_work, seconds = budget.for_hunt(share)
    began, aim = time.perf_counter(), wolf.aim
    wolf.seed(hunt.seed)
    aim_at(wolf, scales, hunt.cap)
    if hunt.seed % 2:
        # A pull towards quick machines helps some shops and leaves workers idle in others.
        aim["load_weight"] = 0
    wolf.take(hunt.start)
    # A hunt too short to recover from the full heat stays colder.
    afforded = min(1, share * budget.work / budget.hunts / scales.hunt_work(hunt.cap < FAR)) ** 0.5
    top = _HOTTEST * scales.heat_unit * hunt.warmth * afforded
    bottom = min(_COLDEST * scales.heat_unit * afforded, top / 2)
    if aim["exact"]:
        top *= 0.6
    sharper = _SHARPER if hunt.kind == "sharp" else 1
    top *= sharper**0.5
    if hunt.kind == "stay close":
        # Changes weigh so little that they never outweigh a grain of the primary objective.
        aim["smooth_share"] = aim["load_weight"] = 0
        aim["finish_weight"] = aim["secondary_weight"] = 0
        aim["change_weight"], top, bottom = 0.001, 0.002, 0.0002
    work, done, rate = 0, 0.0, WORK_PER_SECOND / 4
    while done < 1 and not budget.is_cut_off:
        whole = most_work if most_work < math.inf else seconds * rate
        part = min(1 - done, 1 / _LEAST_SLICES, _SLICE / max(whole, 1))
        aim["heat"], aim["cooling"] = top * (bottom / top) ** done, part * math.log(top / bottom)
        if aim["smooth_share"]:
            _sharpen(wolf, scales, done + part / 2, sharper)
        work += wolf.anneal(math.ceil(part * whole) + 1)
        elapsed = time.perf_counter() - began
        done = work / most_work if most_work < math.inf else elapsed / seconds
        rate = work / max(elapsed, 1e-6)
        if hunt.kind != "stay close" and not aim["exact"] and wolf.score.primary <= scales.goal:
            break
    return wolf.solution(), work


def _sharpen(wolf: Wolf, scales: Scales, done: float, sharper: float) -> None:
    """The smooth makespan comes closer to the true one as the hunt cools."""
    span = wolf.best.scores["makespan"][LATEST] - scales.problem.sizes["now"][0]
    wanted = _FIRST_SHARPNESS * (_LAST_SHARPNESS / _FIRST_SHARPNESS) ** done / scales.mean_duration
    # Path weights must fit a float, also where rests and closed hours make up most of the span.
    most = 600 if wolf.aim["exact"] else 1000
    wolf.sharpen(min(sharper * wanted, most / max(1, int(span))))
