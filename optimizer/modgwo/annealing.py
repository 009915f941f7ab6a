"""A hunt that anneals the solution itself, from warm to cold."""

import math
from dataclasses import replace

import numpy as np

from shoptwin.optimizer.modgwo.encoding import FAR
from shoptwin.optimizer.modgwo.hunt import Hunt, Pace
from shoptwin.optimizer.modgwo.kernels.arrays import LATEST
from shoptwin.optimizer.modgwo.scales import Scales
from shoptwin.optimizer.modgwo.wolf import Wolf

# A full hunt's first and last heat, in heat units. A move that loses one unit passes once in 30
# tries at first, and next to never at the end.
_HOTTEST, _COLDEST = 0.3, 0.03
# Its first and last sharpness, per mean duration. A path that is one step shorter than the longest
# weighs exp(-3) of it at first, so many paths count, and exp(-18) at the end, so few do.
_FIRST_SHARPNESS, _LAST_SHARPNESS = 3, 18
# The best smooth makespan need not be the best true one. A sharp hunt tells them apart better.
_SHARPER = 3.3
# Where the decoder picks the workers, a move changes more.
_PICKING_HEAT = 2.5
# A calm hunt's first and last heat, in small shifts; and what one of those weighs, in heat units.
_CALM_HEATS, _CHANGE_WEIGHT = (3, 0.1), 0.004
# The runs by which a steady hunt judges a move.
_RUNS = 32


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
    aim["calm"], aim["caution"] = False, 0
    # In a plain shop only an option that outlasts the cap can pass it, and no gain is worth that.
    aim["penalty"] = (1000 if scales.paths_suffice else 10) * scales.mean_duration


def anneal_hunt(wolf: Wolf, scales: Scales, hunt: Hunt, pace: Pace, until: float = 1) -> None:
    """Leaves the best solution met with the wolf. It takes the hunt's time `until` that share."""
    aim = wolf.aim
    wolf.seed(hunt.seed)
    aim_at(wolf, scales, hunt.cap)
    if hunt.seed % 2:
        # A pull towards quick machines helps some shops and leaves workers idle in others.
        aim["load_weight"] = 0
    if hunt.way == "picking":
        aim["exact"], aim["picks_workers"], aim["smooth_share"] = True, True, 0
    wolf.take(hunt.start)
    top, bottom = _heats(wolf, scales, hunt, pace)
    if scales.tardiness and wolf.score.primary <= scales.goal:
        # Only the makespan is left to gain, so all else is scaled to its weight.
        share = float(aim["secondary_weight"])
        top, bottom = share * top, share * bottom
        for name in ("load_weight", "finish_weight", "crew_weight"):
            aim[name] *= share
    for done, part, work in pace.slices(until=until):
        aim["heat"] = top * (bottom / top) ** (done / until)
        aim["cooling"] = part / until * math.log(top / bottom)
        if aim["smooth_share"]:
            _sharpen(wolf, scales, (done + part / 2) / until, hunt.way == "sharp")
        pace.work += wolf.anneal(work)
        if hunt.cap >= FAR and scales.paths_suffice and wolf.score.primary <= scales.goal:
            break


def calm_hunt(wolf: Wolf, scales: Scales, hunt: Hunt, pace: Pace) -> None:
    """For the fewest changes from the old plan with which the hunt's goals are met."""
    aim = wolf.aim
    wolf.seed(hunt.seed)
    aim_at(wolf, scales, hunt.cap)
    aim["calm"], aim["exact"], aim["smooth_share"], aim["load_weight"] = True, True, 0, 0
    aim["most_late"], aim["most_tardiness"], aim["most_span"] = hunt.goals
    aim["change_weight"] = weight = _CHANGE_WEIGHT * scales.heat_unit
    wolf.take(hunt.start)
    # Every task is stirred, and a short hunt could not settle them all again.
    sweeps = pace.expected / scales.hunt_work(True)
    top, bottom = (weight * heat for heat in _CALM_HEATS)
    top = max(2 * bottom, top * hunt.warmth * min(1, 30 * sweeps**0.5))
    for done, part, work in pace.slices():
        aim["heat"], aim["cooling"] = top * (bottom / top) ** done, part * math.log(top / bottom)
        pace.work += wolf.anneal(work)


def steady_hunt(wolf: Wolf, scales: Scales, hunt: Hunt, pace: Pace) -> None:
    """For the objective under disturbances. As the draws change, the last solution is the best."""
    aim, chance, random = wolf.aim, hunt.chance, np.random.default_rng(hunt.seed)
    assert chance is not None
    wolf.seed(hunt.seed)
    aim_at(wolf, scales, hunt.cap)
    aim["exact"], aim["smooth_share"], aim["load_weight"], aim["secondary_weight"] = True, 0, 0, 1
    wolf.take(hunt.start)
    top, bottom = _heats(wolf, scales, replace(hunt, seed=0), pace)
    chance.lend(wolf, _RUNS)
    sound = hunt.start
    for done, part, work in pace.slices(least=64):
        aim["heat"], aim["cooling"] = top * (bottom / top) ** done, part * math.log(top / bottom)
        chance.redraw(wolf, random)
        pace.work += wolf.anneal(work)
        latest = wolf.best.scores[LATEST]
        sound = sound if latest["broken"] or latest["excess"] else wolf.vectors()
    aim["caution"] = 0
    wolf.take(sound)


def _heats(wolf: Wolf, scales: Scales, hunt: Hunt, pace: Pace) -> tuple[float, float]:
    # A hunt too short to recover from the full heat stays colder.
    unit = scales.heat_unit * min(1, pace.expected / scales.hunt_work(hunt.cap < FAR)) ** 0.5
    if scales.tardiness:
        # A delay costs once for each late order. Hunts differ in how far they allow for that.
        weight = float(scales.problem.jobs["weight"].mean())
        unit *= (1 + 4 * weight * wolf.score.late) ** (hunt.seed // 2 % 4 / 3)
    if hunt.way == "picking":
        unit = scales.heat_unit * _PICKING_HEAT
    top = _HOTTEST * unit * hunt.warmth
    bottom = min(_COLDEST * unit, top / 2)
    if wolf.aim["exact"] or hunt.way == "picking":
        top *= 0.6
    return top * (_SHARPER**0.5 if hunt.way == "sharp" else 1), bottom


def _sharpen(wolf: Wolf, scales: Scales, done: float, sharp: bool) -> None:
    """The smooth makespan comes closer to the true one as the hunt cools."""
    span = wolf.best.scores["makespan"][LATEST] - scales.problem.sizes["now"][0]
    wanted = _FIRST_SHARPNESS * (_LAST_SHARPNESS / _FIRST_SHARPNESS) ** done / scales.mean_duration
    # Path weights must fit a float, also where rests and closed hours make up most of the span.
    most = 600 if wolf.aim["exact"] else 1000
    wolf.sharpen(min(wanted * (_SHARPER if sharp else 1), most / max(1, int(span))))
