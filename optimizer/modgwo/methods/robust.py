"""Annealing for the objective under disturbances."""

from dataclasses import dataclass

import numpy as np

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import LATEST
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.annealing import Annealing, affordable_heat_unit, cool
from shoptwin.optimizer.modgwo.methods.draws import Draws
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult
from shoptwin.optimizer.modgwo.wolf import Wolf

# The runs by which a move is judged, and the least number of times that they are drawn anew.
_RUNS, _DRAWS = 32, 64


@dataclass(frozen=True)
class RobustAnnealing(Annealing):
    draws: Draws

    name = "robust annealing"

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        """As the draws change, the last sound solution counts as the best."""
        aim, random = wolf.aim, np.random.default_rng(hunt.seed)
        wolf.seed(hunt.seed)
        aim_at(wolf, instance, hunt.cap)
        aim["exact"], aim["secondary_weight"] = True, 1
        aim["smooth_share"] = aim["load_weight"] = 0
        wolf.take(hunt.start)
        top, bottom = self._heats(wolf, instance, hunt, pace)
        self.draws.make_room(wolf, _RUNS)
        sound = hunt.start
        for done, part, work in pace.slices(least=_DRAWS):
            cool(wolf, top, bottom, done, part)
            self.draws.redraw(wolf, random)
            pace.work += wolf.anneal(work)
            latest = wolf.best.scores[LATEST]
            if not (latest["broken"] or latest["excess"]):
                sound = wolf.vectors()
        aim["deviations"] = 0
        wolf.take(sound)
        return HuntResult(wolf.solution(), self)

    def _heat_unit(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> float:
        return affordable_heat_unit(instance, hunt, pace)
