"""One hunt: a wolf anneals a solution under a cap, from warm to cold."""

import math
import time
from dataclasses import dataclass
from typing import Literal

from shoptwin.optimizer.modgwo.budget import WORK_PER_SECOND, Budget
from shoptwin.optimizer.modgwo.encoding import FAR
from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors, Wolf

# Kernels return this often, so that a stop is seen.
_SLICE = WORK_PER_SECOND // 25
_LEAST_SLICES = 8
# Heat in grades, and sharpness per step.
_HOTTEST, _COLDEST = 0.3, 0.03
_BLUNT, _SHARP = 3, 18
_WORK_PER_PAIR = 10_000


@dataclass(frozen=True)
class Terrain:
    """The scales of a shop, in grains, from which every setting of a hunt follows.

    `step` is the mean time of an operation. `grade` is the makespan per operation: about what one
    better decision gains, and so the scale of the heat.
    """

    problem: Problem
    tardiness: bool
    step: float
    grade: float
    # The best value of the first objective that the bounds allow.
    goal: int

    @property
    def is_plain(self) -> bool:
        """Whether the longest path through the tasks is the first objective."""
        sizes = self.problem.sizes[0]
        rich = ("has_calendars", "has_setups", "has_buffers", "has_past")
        return not self.tardiness and not any(sizes[name] for name in rich)

    def hunt_work(self, capped: bool) -> float:
        """The work after which a longer hunt gains less than another one would."""
        tasks = len(self.problem.steps)
        # Exact scoring decodes to the end of the order, so its cost grows with the shop.
        cost = 1 + (tasks / 35 if not self.is_plain else tasks / 200 if capped else 0)
        return max(4e6, _WORK_PER_PAIR * tasks**2 * cost)


@dataclass(frozen=True)
class Hunt:
    """`warmth` runs from 0, a local descent, through 1, where little of the start survives."""

    start: Vectors
    cap: int
    warmth: float
    seed: int
    kind: Literal["search", "stay close"] = "search"


def aim_at(wolf: Wolf, terrain: Terrain, cap: int) -> None:
    sizes, aim = terrain.problem.sizes[0], wolf.aim
    aim["cap"], aim["tardiness"] = cap, terrain.tardiness
    aim["exact"] = not terrain.is_plain or cap < FAR
    aim["softness"] = 0 if terrain.tardiness else 0.25 if aim["exact"] else 1
    aim["load_weight"] = 0.15 / (sizes["workers"] - sizes["machines"])
    aim["finish_weight"] = 0.15 / sizes["machines"]
    aim["crew_weight"] = 0.8 / max(1, sizes["agvs"] - sizes["workers"])
    aim["second_weight"] = 0.2 if terrain.tardiness else 0.3 / len(terrain.problem.jobs)
    aim["change_weight"] = 0.01 * terrain.grade
    # In a plain shop only an option that outlasts the cap can pass it, and no gain is worth that.
    aim["penalty"] = (1000 if terrain.is_plain else 10) * terrain.step


def run_hunt(
    wolf: Wolf, terrain: Terrain, hunt: Hunt, budget: Budget, share: float
) -> tuple[Solution, int]:
    """The best solution met, and the work done."""
    most_work, seconds = budget.for_hunt(share)
    began, aim = time.perf_counter(), wolf.aim
    wolf.seed(hunt.seed)
    aim_at(wolf, terrain, hunt.cap)
    if hunt.seed % 2:
        # A pull towards quick machines helps some shops and leaves workers idle in others.
        aim["load_weight"] = 0
    wolf.take(hunt.start)
    # A hunt too short to recover from a thaw stays colder.
    afforded = min(1, share * budget.work / budget.hunts / terrain.hunt_work(hunt.cap < FAR)) ** 0.5
    top = _HOTTEST * terrain.grade * hunt.warmth * afforded
    bottom = min(_COLDEST * terrain.grade * afforded, top / 2)
    if aim["exact"]:
        top *= 0.6
    if hunt.kind == "stay close":
        # Changes weigh so little that they never outweigh a grain of the first objective.
        aim["softness"] = aim["load_weight"] = aim["finish_weight"] = aim["second_weight"] = 0
        aim["change_weight"], top, bottom = 0.001, 0.002, 0.0002
    work, done, rate = 0, 0.0, WORK_PER_SECOND / 4
    while done < 1 and not budget.is_cut_off:
        whole = most_work if most_work < math.inf else seconds * rate
        part = min(1 - done, 1 / _LEAST_SLICES, _SLICE / max(whole, 1))
        aim["heat"], aim["cooling"] = top * (bottom / top) ** done, part * math.log(top / bottom)
        if aim["softness"]:
            _sharpen(wolf, terrain, done + part / 2)
        work += wolf.anneal(math.ceil(part * whole) + 1)
        elapsed = time.perf_counter() - began
        done = work / most_work if most_work < math.inf else elapsed / seconds
        rate = work / max(elapsed, 1e-6)
        if hunt.kind == "search" and not aim["exact"] and wolf.score.first <= terrain.goal:
            break
    return wolf.solution(), work


def _sharpen(wolf: Wolf, terrain: Terrain, done: float) -> None:
    """The smooth makespan comes closer to the true one as the hunt cools."""
    span = wolf.best.scores["makespan"][1] - terrain.problem.sizes["now"][0]
    wanted = _BLUNT * (_SHARP / _BLUNT) ** done / terrain.step
    # Path weights must fit a float, also where rests and closed hours make up most of the span.
    most = 600 if wolf.aim["exact"] else 1000
    wolf.sharpen(min(wanted, most / max(1, int(span))))
