"""Operations in the model: who does each, one at a time, and the set-ups between them."""

from collections import defaultdict
from dataclasses import dataclass

from ortools.sat.python.cp_model import ArcT, IntervalVar, IntVar

from shoptwin.base.ticks import to_ticks
from shoptwin.optimizer.exact.frame import Activity, Frame
from shoptwin.shop.start import Lot

Pair = tuple[str, str | None]


@dataclass(frozen=True, eq=False)
class Step:
    """One operation of one lot. `pairs`, `machines` and `workers` say which one is chosen."""

    lot: Lot
    op: int
    activity: Activity
    setup: IntVar | None
    work: dict[Pair, int]
    pairs: dict[Pair, IntVar]
    machines: dict[str, IntVar]
    workers: dict[str, IntVar]


def add_step(frame: Frame, lot: Lot, op: int) -> Step:
    shop, model = frame.shop, frame.model
    times = shop.piece_times(lot.job.operations[op - 1])
    work = {pair: lot.quantity * to_ticks(time) // frame.grain for pair, time in times.items()}
    longest_setup = max(
        (frame.grains(setup.time) for setup in shop.setups if setup.to == lot.job.family), default=0
    )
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

    return Step(lot, op, activity, setup, work, pairs, chosen_by(0), chosen_by(1))


def add_resources(frame: Frame, steps: list[Step], makespan: IntVar) -> None:
    """Each machine and each worker does one thing at a time."""
    model = frame.model
    for side in (0, 1):
        held: dict[str, list[IntervalVar]] = defaultdict(list)
        load: dict[str, list[tuple[int, IntVar]]] = defaultdict(list)
        for step in steps:
            frame.check_in()
            at = step.activity
            for name, chosen in (step.machines, step.workers)[side].items():
                work = {pair: time for pair, time in step.work.items() if pair[side] == name}
                fixed = step.setup is None and len(set(work.values())) == 1
                size = min(work.values()) if fixed else at.size
                held[name].append(
                    model.new_optional_interval_var(at.start, size, at.end, chosen, "")
                )
                load[name] += [(time, step.pairs[pair]) for pair, time in work.items()]
        for name, intervals in held.items():
            model.add_no_overlap(intervals)
            # Implied, but it gives the solver its bounds sooner.
            model.add(sum(time * chosen for time, chosen in load[name]) <= makespan)


def add_setups(frame: Frame, steps: list[Step]) -> None:
    """A circuit per machine through its jobs with a family; the others change no set-up."""
    shop, model = frame.shop, frame.model
    for machine in shop.machine_by_id:
        visits = [step for step in steps if machine in step.machines and step.lot.job.family]
        if all(step.setup is None for step in visits):
            continue
        arcs: list[ArcT] = [(0, 0, unused := model.new_bool_var(""))]
        for j, step in enumerate(visits, start=1):
            frame.check_in()
            arcs += [(j, j, ~step.machines[machine]), (j, 0, model.new_bool_var(""))]
            model.add_implication(unused, ~step.machines[machine])
            for i, before in enumerate([None, *visits]):
                if i == j:
                    continue
                arcs.append((i, j, follows := model.new_bool_var("")))
                if before is not None:
                    frame.follows(before.activity, step.activity, follows)
                if step.setup is not None:
                    family = before.lot.job.family if before else None
                    time = shop.setup_time(machine, family, step.lot.job.family)
                    model.add(step.setup == frame.grains(time)).only_enforce_if(follows)
        model.add_circuit(arcs)
