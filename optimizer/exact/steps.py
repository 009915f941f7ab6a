"""Operations in the model: who does each, one at a time, and the set-ups between them."""

from collections import defaultdict
from dataclasses import dataclass

from ortools.sat.python.cp_model import ArcT, IntervalVar, IntVar

from shoptwin.base.ticks import length_ticks
from shoptwin.optimizer.exact.frame import Activity, Frame
from shoptwin.shop.steps import Pair, Step


@dataclass(frozen=True, eq=False)
class StepVars:
    """The variables of a step. `pairs`, `machines` and `workers` say which one is chosen."""

    step: Step
    activity: Activity
    setup: IntVar | None
    work: dict[Pair, int]
    pairs: dict[Pair, IntVar]
    machines: dict[str, IntVar]
    workers: dict[str, IntVar]


def add_step(frame: Frame, step: Step) -> StepVars:
    shop, model = frame.shop, frame.model
    work = {pair: time // frame.grain for pair, time in step.pairs()}
    fitting = (s for s in shop.setups if step.family is not None and s.to in (None, step.family))
    longest_setup = max((length_ticks(s.time) // frame.grain for s in fitting), default=0)
    setup = model.new_int_var(0, longest_setup, "") if longest_setup else None
    activity = frame.activity(min(work.values()), max(work.values()) + longest_setup)
    pairs = {pair: model.new_bool_var("") for pair in work}
    model.add_exactly_one(pairs.values())
    processing = sum(work[pair] * chosen for pair, chosen in pairs.items())
    model.add(activity.size == (processing if setup is None else processing + setup))

    def chosen_by(side: int) -> dict[str, IntVar]:
        chosen = {name: model.new_bool_var("") for pair in pairs if (name := pair[side])}
        for name, literal in chosen.items():
            model.add(literal == sum(pairs[pair] for pair in pairs if pair[side] == name))
        return chosen

    return StepVars(step, activity, setup, work, pairs, chosen_by(0), chosen_by(1))


def add_resources(frame: Frame, steps: list[StepVars], makespan: IntVar) -> None:
    """Each machine and each worker does one thing at a time."""
    model = frame.model
    for side in (0, 1):
        held: dict[str, list[IntervalVar]] = defaultdict(list)
        load: dict[str, list[tuple[int, IntVar]]] = defaultdict(list)
        for each in steps:
            frame.check_in()
            at = each.activity
            for name, chosen in (each.machines, each.workers)[side].items():
                work = {pair: time for pair, time in each.work.items() if pair[side] == name}
                fixed = each.setup is None and len(set(work.values())) == 1
                size = min(work.values()) if fixed else at.size
                held[name].append(
                    model.new_optional_interval_var(at.start, size, at.end, chosen, "")
                )
                load[name] += [(time, each.pairs[pair]) for pair, time in work.items()]
        for name, intervals in held.items():
            model.add_no_overlap(intervals)
            # Implied, but it gives the solver its bounds sooner.
            model.add(sum(time * chosen for time, chosen in load[name]) <= makespan)


def add_setups(frame: Frame, steps: list[StepVars]) -> None:
    """A circuit per machine through its jobs with a family; the others change no set-up."""
    shop, model = frame.shop, frame.model
    for machine in shop.machine_by_id:
        visits = [each for each in steps if machine in each.machines and each.step.family]
        if all(each.setup is None for each in visits):
            continue
        arcs: list[ArcT] = [(0, 0, unused := model.new_bool_var(""))]
        for j, each in enumerate(visits, start=1):
            frame.check_in()
            arcs += [(j, j, ~each.machines[machine]), (j, 0, model.new_bool_var(""))]
            model.add_implication(unused, ~each.machines[machine])
            for i, before in enumerate([None, *visits]):
                if i == j:
                    continue
                arcs.append((i, j, follows := model.new_bool_var("")))
                if before is not None:
                    frame.follows(before.activity, each.activity, follows)
                if each.setup is not None:
                    family = before.step.family if before else None
                    time = frame.compiled.changeover(machine, family, each.step.family)
                    model.add(each.setup == time // frame.grain).only_enforce_if(follows)
        model.add_circuit(arcs)
