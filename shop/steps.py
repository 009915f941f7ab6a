"""The steps of a compiled shop: each operation of each lot, with who can do it (in ticks)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.model import Operation, Shop
from shoptwin.shop.start import Lot

# A machine and a worker; the worker is None in a shop without workers.
Pair = tuple[str, str | None]


class Choice(NamedTuple):
    """A machine for a step, with the workers who are equally quick at it there.

    `workers` is (None,) in a shop without workers, and empty for an option that nobody can use.
    """

    machine: str
    workers: tuple[str | None, ...]
    piece_time: int
    processing: int


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    """One operation of one lot. `predecessors` index the steps that must be over first.

    Lots of one size share their `choices`.
    """

    index: int
    lot: Lot
    op: int
    pieces: int
    choices: tuple[Choice, ...]
    predecessors: tuple[int, ...]
    pausable: bool
    family: str | None

    @property
    def key(self) -> tuple[str, int, int]:
        return self.lot.job.id, self.lot.number, self.op

    @property
    def operation(self) -> Operation:
        return self.lot.job.operations[self.op - 1]

    @property
    def slowest(self) -> int:
        return max([choice.processing for choice in self.choices if choice.workers], default=0)

    def pairs(self) -> Iterator[tuple[Pair, int]]:
        """Every machine and worker that can do the step, with the processing time."""
        for machine, workers, _, processing in self.choices:
            for worker in workers:
                yield (machine, worker), processing

    def processing(self, machine: str, worker: str | None) -> int | None:
        """None if this machine and worker cannot do the step."""
        for choice in self.choices:
            if choice.machine == machine and worker in choice.workers:
                return choice.processing
        return None


def steps_of(shop: Shop, lots: Iterable[Lot]) -> tuple[Step, ...]:
    steps: list[Step] = []
    known: dict[tuple[str, int, int], tuple[Choice, ...]] = {}
    for lot in lots:
        job, before = lot.job, tuple[int, ...]()
        for op in lot.remaining:
            operation, pieces, index = job.operations[op - 1], lot.pieces(op), len(steps)
            if (choices := known.get((job.id, op, pieces))) is None:
                choices = known[job.id, op, pieces] = choices_of(shop, operation, pieces)
            steps.append(
                Step(index, lot, op, pieces, choices, before, operation.pausable, job.family)
            )
            before = (index,)
    return tuple(steps)


def choices_of(shop: Shop, operation: Operation, pieces: int) -> tuple[Choice, ...]:
    return tuple(
        Choice(machine, workers, ticks := to_ticks(time), pieces * ticks)
        for machine, workers, time in _crews(shop, operation)
    )


def _crews(shop: Shop, operation: Operation) -> list[tuple[str, tuple[str | None, ...], float]]:
    options = operation.options
    if not shop.workers:
        return [(option.machine, (None,), option.time) for option in options]
    if all(option.worker is None for option in options):
        return [(option.machine, shop.crews[option.machine], option.time) for option in options]
    runs = groupby(shop.piece_times(operation).items(), key=lambda item: (item[0][0], item[1]))
    crews = [(machine, tuple(pair[1] for pair, _ in run), time) for (machine, time), run in runs]
    used = {(machine, time) for machine, _, time in crews}
    return crews + [(o.machine, (), o.time) for o in options if (o.machine, o.time) not in used]
