"""Continuous work in the model."""

from itertools import combinations

from ortools.sat.python.cp_model import IntVar

from shoptwin.optimizer.exact.frame import Frame
from shoptwin.optimizer.exact.steps import StepVars


def add_stretches(frame: Frame, steps: list[StepVars], longest: IntVar) -> None:
    """Make `longest` at least every stretch of every worker.

    Each step has the moment its stretch began. Two steps of one worker either have a rest between
    them or share that moment, so a chain of short gaps is one stretch, gaps included.
    """
    model, rest = frame.model, frame.compiled.min_rest // frame.grain
    began = {step: frame.moment() for step in steps}
    for step in steps:
        model.add(began[step] <= step.activity.start)
        model.add(step.activity.end - began[step] <= longest)
        model.add(step.activity.size <= longest)
    for one, other in combinations(steps, 2):
        shared = [worker for worker in one.workers if worker in other.workers]
        if not shared:
            continue
        frame.check_in()
        joined = model.new_bool_var("")
        model.add(began[one] == began[other]).only_enforce_if(joined)
        ways = [joined]
        for first, then in (
            [(one, other)] if one.step.lot is other.step.lot else [(one, other), (other, one)]
        ):
            ways.append(rested := model.new_bool_var(""))
            model.add(then.activity.start >= first.activity.end + rest).only_enforce_if(rested)
        model.add_at_most_one(ways)
        for worker in shared:
            model.add_bool_or([~one.workers[worker], ~other.workers[worker], *ways])
