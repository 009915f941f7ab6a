"""What a wolf minimises, unless its method says otherwise."""

from shoptwin.optimizer.modgwo.encoding.problem import FAR
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.wolf import Wolf

# Beside the objective, these weigh the mean load of a machine, and the mean finish of a lot and of
# a worker. With them a move can gain before the objective does.
_LOAD_WEIGHT, _FINISH_WEIGHT, _CREW_WEIGHT = 0.15, 0.15, 0.8
# Of the other objective: the makespan, or an order's mean tardiness.
_MAKESPAN_WEIGHT, _TARDINESS_WEIGHT = 0.2, 0.3
# Of a small shift from an old plan, in heat units.
_CHANGE_WEIGHT = 0.004
# The smooth makespan's share of the energy where moves are decoded too.
_SMOOTH_SHARE = 0.25
# For a broken rule, in mean durations. In a plain shop only an option that outlasts the cap can
# pass it, and no gain is worth that.
_PENALTY, _PLAIN_PENALTY = 10, 1000


def aim_at(wolf: Wolf, instance: Instance, cap: int) -> None:
    sizes, aim = instance.problem.sizes[0], wolf.aim
    aim["cap"], aim["tardiness"] = cap, instance.by_tardiness
    aim["exact"] = not instance.paths_suffice or cap < FAR
    aim["smooth_share"] = 0
    if instance.paths_guide:
        aim["smooth_share"] = _SMOOTH_SHARE if aim["exact"] else 1
    aim["load_weight"] = _LOAD_WEIGHT / (sizes["first_worker"] - sizes["first_machine"])
    aim["finish_weight"] = _FINISH_WEIGHT / sizes["first_machine"]
    aim["crew_weight"] = _CREW_WEIGHT / max(1, sizes["first_agv"] - sizes["first_worker"])
    if instance.by_tardiness:
        aim["secondary_weight"] = _MAKESPAN_WEIGHT
    else:
        aim["secondary_weight"] = _TARDINESS_WEIGHT / len(instance.problem.jobs)
    aim["change_weight"] = _CHANGE_WEIGHT * instance.heat_unit
    aim["is_repair"], aim["deviations"] = False, 0
    penalty = _PLAIN_PENALTY if instance.paths_suffice else _PENALTY
    aim["penalty"] = penalty * instance.mean_duration
