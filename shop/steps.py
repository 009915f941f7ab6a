"""The steps of a compiled shop: each operation of each lot, with who can do it (in ticks)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from shoptwin.base.ticks import DECIMALS, length_ticks, to_ticks
from shoptwin.shop.model import OUTSIDE, Job, Operation, Option, Shop
from shoptwin.shop.start import Lot

# A machine and a worker; the worker is None where the step has none.
Pair = tuple[str, str | None]


class Choice(NamedTuple):
    """One machine for a step, with the workers who are equally quick at it there.

    `workers` is (None,) where no worker is ever needed, and empty for an option that nobody can
    use. With `alone`, these times also hold without a worker whenever no set-up is due. `setup`
    is the step's own.
    """

    machine: str
    workers: tuple[str | None, ...]
    piece_time: int
    processing: int
    setup: int = 0
    alone: bool = False


class Phases(NamedTuple):
    """The parts of a step, in their order. The first two need the worker."""

    setup: int
    attended: int
    unattended: int

    @property
    def manned(self) -> int:
        return self.setup + self.attended

    def after(self, ticks: int) -> "Phases":
        """What is left after a worker has put in `ticks`."""
        attended = max(0, self.attended - max(0, ticks - self.setup))
        return Phases(max(0, self.setup - ticks), attended, self.unattended)

    def at_pace(self, old: "Phases", new: "Phases") -> "Phases":
        """What is left of `old`, for a worker who would take `new` for the whole step."""
        setup = _same_share(self.setup, old.setup, new.setup) if self.setup else 0
        return Phases(setup, _same_share(self.attended, old.attended, new.attended), new.unattended)


def _same_share(left: int, old: int, new: int) -> int:
    # In floats, as the product of two times does not fit the kernels' integers.
    return new if left == old else min(new, max(1, int(left * (new / old) + 0.5)))


class Readiness(NamedTuple):
    """What a machine is set up for: a family, and the job and operation that it ran last."""

    family: str | None
    operation: tuple[str, int] | None

    def after(self, step: "Step") -> "Readiness":
        return Readiness(step.family or self.family, (step.lot.job.id, step.op))


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    """One operation of one lot. Lots of one size mostly share their `choices`.

    `predecessors` index the steps that must be over first, each with its `wait`: the lot's step
    before, or the last steps of its components. `attended` is None where the worker stays to the
    end. A step at a subcontractor has the one machine `OUTSIDE`.
    """

    index: int
    lot: Lot
    op: int
    pieces: float
    choices: tuple[Choice, ...]
    predecessors: tuple[int, ...]
    pausable: bool
    family: str | None
    attended: int | None = None
    wait: int = 0
    tool: str | None = None
    outside: bool = False

    @property
    def key(self) -> tuple[str, int, int]:
        return self.lot.job.id, self.lot.number, self.op

    @property
    def operation(self) -> Operation:
        return self.lot.job.operations[self.op - 1]

    @property
    def slowest(self) -> int:
        """With its own set-up."""
        return max([c.setup + c.processing for c in self.choices if c.workers], default=0)

    @property
    def paces_differ(self) -> bool:
        """Whether some machine has other times for one worker than for another."""
        machines = [choice.machine for choice in self.choices if choice.workers]
        return len(set(machines)) < len(machines)

    def pairs(self) -> Iterator[tuple[Pair, int]]:
        """Every machine and worker that can do the step, with the processing time."""
        for choice in self.choices:
            for worker in choice.workers:
                yield (choice.machine, worker), choice.processing

    def choice(self, machine: str, worker: str | None) -> Choice | None:
        """None if this machine and worker cannot do the step."""
        for choice in self.choices:
            if choice.machine == machine and (
                worker in choice.workers or (worker is None and choice.alone)
            ):
                return choice
        return None

    def processing(self, machine: str, worker: str | None) -> int | None:
        choice = self.choice(machine, worker)
        return choice.processing if choice else None

    def phases(self, setup: int, processing: int) -> Phases:
        attended = processing if self.attended is None else min(processing, self.attended)
        return Phases(setup, attended, processing - attended)

    def needs_worker(self, setup: int) -> bool:
        """In a shop with workers, and after a set-up of this length."""
        return not self.outside and (self.attended != 0 or setup > 0)


def steps_of(shop: Shop, lots: Sequence[Lot]) -> tuple[Step, ...]:
    steps: list[Step] = []
    choices, last_steps = _Choices(shop), defaultdict[str, list[int]](list)
    for lot in lots:
        before = tuple[int, ...]()
        for op in lot.remaining:
            steps.append(_step(shop, len(steps), lot, op, choices.of(lot, op), before))
            before = (len(steps) - 1,)
        last_steps[lot.job.id] += before
    for step in steps:
        if step.op == 1 and step.lot.components:
            parts = tuple(index for job in step.lot.components for index in last_steps[job])
            steps[step.index] = replace(step, predecessors=parts)
    return tuple(steps)


def lone_step(shop: Shop, job: Job, op: int, pieces: float, pieces_before: float) -> Step:
    """An operation for this many pieces, whether or not the shop has it left to do."""
    lot = Lot(job, 1, pieces, op, 0, None, 0, pieces_before)
    return _step(shop, 0, lot, op, _Choices(shop).of(lot, op), ())


def _step(
    shop: Shop, index: int, lot: Lot, op: int, choices: tuple[Choice, ...], before: tuple[int, ...]
) -> Step:
    operation = lot.job.operations[op - 1]
    outside, attended = operation.outside is not None, operation.attended
    return Step(
        index,
        lot,
        op,
        lot.pieces(op),
        choices,
        before,
        operation.pausable,
        None if outside else lot.job.family,
        length_ticks(attended) if attended is not None and shop.workers else None,
        length_ticks(operation.wait) if operation.wait else 0,
        operation.tool,
        outside,
    )


class _Choices:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.known: dict[tuple[str, int, float], tuple[Choice, ...]] = {}

    @cached_property
    def changeovers(self) -> set[tuple[str | None, str | None]]:
        return {(setup.machine, setup.to) for setup in self.shop.setups if setup.time}

    def of(self, lot: Lot, op: int) -> tuple[Choice, ...]:
        operation, pieces = lot.job.operations[op - 1], lot.pieces(op)
        if operation.outside is not None:
            return (Choice(OUTSIDE, (None,), 0, length_ticks(operation.outside)),)
        if (choices := self.known.get((lot.job.id, op, pieces))) is not None:
            return choices
        exact = pieces == int(pieces) and all(
            option.time == round(option.time, DECIMALS) for option in operation.options
        )
        choices = tuple(
            Choice(
                single,
                workers,
                piece_time := to_ticks(option.time),
                (int(pieces) * piece_time if exact else _share(lot, pieces, option.time))
                + (length_ticks(option.fixed_time) if option.fixed_time else 0),
                length_ticks(option.setup) if option.setup else 0,
                alone,
            )
            for option, workers, alone in self._crews(lot.job, operation)
            for single in self.shop.members[option.machine]
        )
        if exact:
            self.known[lot.job.id, op, pieces] = choices
        return choices

    def _crews(
        self, job: Job, operation: Operation
    ) -> list[tuple[Option, tuple[str | None, ...], bool]]:
        """Each option with those who work to its times, and whether it can run alone."""
        shop, options = self.shop, operation.options
        if not shop.workers:
            return [(option, (None,), False) for option in options]
        if operation.attended is None or length_ticks(operation.attended):
            if all(option.worker is None for option in options):
                return [(option, shop.crews[option.machine], False) for option in options]
            return [(option, crew, False) for option, crew in self._by_times(operation)]
        own = {(option.machine, option.worker) for option in options}
        found: list[tuple[Option, tuple[str | None, ...], bool]] = []
        for option in options:
            if option.worker is not None:
                found.append((option, (option.worker,), False))
            elif self._may_set_up(job, option):
                crew = (w for w in shop.crews[option.machine] if (option.machine, w) not in own)
                found.append((option, tuple(crew), True))
            else:
                found.append((option, (None,), True))
        return found

    def _by_times(self, operation: Operation) -> list[tuple[Option, tuple[str | None, ...]]]:
        options: dict[Pair, Option] = {}
        for option in operation.options:
            if option.worker is not None:
                options[option.machine, option.worker] = replace(option, worker=None)
            for worker in self.shop.crews[option.machine] if option.worker is None else ():
                options.setdefault((option.machine, worker), option)
        runs = groupby(options, key=options.__getitem__)
        crews = [(option, tuple(worker for _, worker in run)) for option, run in runs]
        used = {option for option, _ in crews}
        return crews + [(o, ()) for o in operation.options if o.worker is None and o not in used]

    def _may_set_up(self, job: Job, option: Option) -> bool:
        rows = ((where, to) for where in (option.machine, None) for to in (job.family, None))
        return bool(option.setup) or (
            job.family is not None and not self.changeovers.isdisjoint(rows)
        )


def _share(lot: Lot, pieces: float, time: float) -> int:
    """The lot's part of the job's time, so that lots add up exactly where ticks do not."""
    before = lot.pieces_before
    return length_ticks((before + pieces) * time) - length_ticks(before * time)
