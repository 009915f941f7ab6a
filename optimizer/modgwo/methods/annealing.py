"""Annealing the solution itself, from warm to cold. It serves any shop."""

import math
from dataclasses import dataclass

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import DECODED
from shoptwin.optimizer.modgwo.encoding.problem import FAR
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import LATEST
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method
from shoptwin.optimizer.modgwo.wolf import Wolf

# A full hunt's first and last heat, in heat units. A move that loses one unit passes once in 30
# tries at first, and next to never at the end.
_HOTTEST, _COLDEST = 0.3, 0.03
# Decoded moves are dear, so a hunt makes fewer of them and starts this much colder.
_DECODED_HEAT = 0.6
# Its first and last sharpness, per mean duration. A path that is one step shorter than the longest
# weighs exp(-3) of it at first, so many paths count, and exp(-18) at the end, so few do.
_FIRST_SHARPNESS, _LAST_SHARPNESS = 3, 18
# The most sharpness times makespan with which path weights fit a float. It is less where moves are
# decoded, as rests and closed hours can make up most of the makespan there.
_MOST_EXPONENT, _MOST_DECODED_EXPONENT = 1000, 600


@dataclass(frozen=True)
class Annealing(Method):
    name = "annealing"
    supports = DECODED

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        self.anneal(wolf, instance, hunt, pace)
        return HuntResult(wolf.solution(), self)

    def anneal(
        self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace, until: float = 1
    ) -> None:
        """Leaves the best solution with the wolf. It takes the hunt's time `until` that share."""
        aim = wolf.aim
        wolf.seed(hunt.seed)
        self._aim(wolf, instance, hunt)
        wolf.take(hunt.start)
        top, bottom = self._heats(wolf, instance, hunt, pace)
        if instance.by_tardiness and wolf.score.primary <= instance.goal:
            # Only the makespan is left to gain, so all else is scaled to its weight.
            share = float(aim["secondary_weight"])
            top, bottom = share * top, share * bottom
            for name in ("load_weight", "finish_weight", "crew_weight"):
                aim[name] *= share
        for done, part, work in pace.slices(until=until):
            cool(wolf, top, bottom, done / until, part / until)
            if aim["smooth_share"]:
                self._sharpen(wolf, instance, (done + part / 2) / until)
            pace.work += wolf.anneal(work)
            if hunt.cap >= FAR and instance.paths_suffice and wolf.score.primary <= instance.goal:
                break

    def _aim(self, wolf: Wolf, instance: Instance, hunt: Hunt) -> None:
        aim_at(wolf, instance, hunt.cap)
        if hunt.seed % 2:
            # A pull towards quick machines helps some shops and leaves workers idle in others.
            wolf.aim["load_weight"] = 0

    def _heat_unit(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> float:
        unit = affordable_heat_unit(instance, hunt, pace)
        if instance.by_tardiness:
            # A delay costs once for each late order. Hunts differ in how far they allow for that.
            allowance = hunt.seed // 2 % 4 / 3
            weight = float(instance.problem.jobs["weight"].mean())
            unit *= (1 + 4 * weight * wolf.score.late) ** allowance
        return unit

    def _heats(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> tuple[float, float]:
        """The first and the last."""
        unit = self._heat_unit(wolf, instance, hunt, pace)
        top = _HOTTEST * unit * hunt.warmth
        bottom = min(_COLDEST * unit, top / 2)
        if wolf.aim["exact"]:
            top *= _DECODED_HEAT
        return top, bottom

    def _sharpen(self, wolf: Wolf, instance: Instance, done: float) -> None:
        """The smooth makespan comes closer to the true one as the hunt cools."""
        span = wolf.best.scores["makespan"][LATEST] - instance.problem.sizes["now"][0]
        growth = (_LAST_SHARPNESS / _FIRST_SHARPNESS) ** done
        wanted = _FIRST_SHARPNESS * growth / instance.mean_duration
        most = _MOST_DECODED_EXPONENT if wolf.aim["exact"] else _MOST_EXPONENT
        wolf.sharpen(min(wanted, most / max(1, int(span))))


def affordable_heat_unit(instance: Instance, hunt: Hunt, pace: Pace) -> float:
    """A hunt too short to recover from the full heat stays colder."""
    share = min(1, pace.expected / instance.annealing_work(capped=hunt.cap < FAR))
    return instance.heat_unit * share**0.5


def cool(wolf: Wolf, top: float, bottom: float, done: float, part: float) -> None:
    """Set the heat for the next `part` of a hunt that goes from `top` to `bottom`."""
    wolf.aim["heat"] = top * (bottom / top) ** done
    wolf.aim["cooling"] = part * math.log(top / bottom)
