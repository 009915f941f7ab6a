"""Annealing for the fewest changes from an old plan."""

from dataclasses import dataclass

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import DECODED
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.annealing import cool
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method
from shoptwin.optimizer.modgwo.repair.goals import Goals
from shoptwin.optimizer.modgwo.wolf import Wolf

# The first and the last heat, in small shifts of a task.
_HOTTEST, _COLDEST = 3, 0.1
# Every task is stirred, and must settle again. So the full heat takes a hunt of at least one in
# this number squared of the usual length.
_SETTLING = 30


@dataclass(frozen=True)
class RepairAnnealing(Method):
    goals: Goals

    name = "repair annealing"
    supports = DECODED

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        wolf.seed(hunt.seed)
        self.goals.aim(wolf, instance, hunt.cap)
        wolf.take(hunt.start)
        length = pace.expected / self.hunt_work(instance, capped=True)
        top, bottom = (wolf.aim["change_weight"] * heat for heat in (_HOTTEST, _COLDEST))
        top = max(2 * bottom, top * hunt.warmth * min(1, _SETTLING * length**0.5))
        for done, part, work in pace.slices():
            cool(wolf, top, bottom, done, part)
            pace.work += wolf.anneal(work)
        return HuntResult(wolf.solution(), self)
