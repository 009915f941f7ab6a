"""The set-ups that no schedule can avoid, and that no single step can be charged with."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.steps import Step


class SureSetup(NamedTuple):
    """One of `machines` spends at least `time` on it, as part of one of `steps`."""

    time: int
    machines: frozenset[str]
    steps: list[Step]


def sure_setups(compiled: CompiledShop) -> Iterator[SureSetup]:
    yield from _of_families(compiled)
    yield from _shared_by_lots(compiled)


def _machines(step: Step) -> frozenset[str]:
    return frozenset(choice.machine for choice in step.choices)


def _of_families(compiled: CompiledShop) -> Iterator[SureSetup]:
    """Steps of a family that have no machine in common need a changeover each."""
    by_family: dict[str, list[Step]] = defaultdict(list)
    for step in compiled.steps if compiled.shop.setups else ():
        if step.family is not None and not step.outside:
            by_family[step.family].append(step)
    named = {setup.from_ for setup in compiled.shop.setups}
    for family, steps in by_family.items():
        # None stands for an unused machine, and for every family that no set-up names.
        before, taken = {None, *named} - {family}, set[str]()
        for machines in sorted(
            set(map(_machines, steps)), key=lambda some: (len(some), sorted(some))
        ):
            if not taken.isdisjoint(machines):
                continue
            if all(compiled.readiness(machine).family != family for machine in machines):
                taken |= machines
                time = min(compiled.changeover(m, b, family) for m in machines for b in before)
                yield SureSetup(time, machines, steps)


def _shared_by_lots(compiled: CompiledShop) -> Iterator[SureSetup]:
    """The lots of an order can share a step's own set-up, but one of them needs it."""
    lots = Counter(lot.job.id for lot in compiled.start.lots)
    by_operation: dict[tuple[str, int], list[Step]] = defaultdict(list)
    for step in compiled.steps:
        if lots[step.lot.job.id] > 1 and not step.outside:
            by_operation[step.lot.job.id, step.op].append(step)
    for operation, steps in by_operation.items():
        machines = _machines(steps[0])
        if all(compiled.readiness(machine).operation != operation for machine in machines):
            yield SureSetup(min(choice.setup for choice in steps[0].choices), machines, steps)
