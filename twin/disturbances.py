"""Chance in a replication. Every source has its own stream, whatever the schedule asks of it."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate

import numpy as np

from shoptwin.base.ticks import TICKS_PER_UNIT
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.model import Disturbances
from shoptwin.shop.start import Lot
from shoptwin.twin.tasks import Task

_PROCESSING, _LOADED, _EMPTY, _MACHINE, _AGV, ARRIVALS = range(6)


class Wear:
    """Failures after an exponential running time, each with an exponential repair.

    Repairs only advance while `calendar` is open.
    """

    def __init__(
        self, stream: np.random.Generator, mtbf: float, repair: float, calendar: Calendar
    ) -> None:
        self._stream, self._mtbf, self._repair = stream, mtbf, repair
        self.calendar = calendar
        # The running time until the next failure.
        self.left = self._draw(mtbf)

    def fail(self) -> int:
        """Returns the length of the repair, after which the running time starts anew."""
        repair = self._draw(self._repair)
        self.left = self._draw(self._mtbf)
        return repair

    def run(self, ticks: int) -> int:
        """The length of all repairs that so much running brings."""
        repairs = 0
        while ticks > self.left:
            ticks -= self.left
            repairs += self.fail()
        self.left -= ticks
        return repairs

    def _draw(self, mean: float) -> int:
        return round(self._stream.exponential(mean * TICKS_PER_UNIT))


@dataclass(frozen=True)
class Factors:
    """What each task's time is multiplied by; none at all without variation."""

    values: Sequence[float] = ()
    first_of_lot: list[int] = field(default_factory=list)

    def of(self, task: Task) -> float:
        return self.values[self.first_of_lot[task.lot] + task.op - 1] if self.values else 1.0

    def apply(self, task: Task, ticks: int) -> int:
        return round(ticks * self.of(task)) if self.values else ticks


@dataclass(frozen=True)
class Draws:
    """The default is no disturbance: everything takes its stated time."""

    processing: Factors = field(default_factory=Factors)
    loaded: Factors = field(default_factory=Factors)
    empty: Factors = field(default_factory=Factors)
    machines: dict[str, Wear] = field(default_factory=dict)
    agvs: dict[str, Wear] = field(default_factory=dict)


def chance(seed: int, replication: int, source: int, member: int = 0) -> np.random.Generator:
    key = (replication, source, member)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def draw(
    compiled: CompiledShop,
    disturbances: Disturbances,
    seed: int,
    replication: int,
    lots: Iterable[Lot] | None = None,
) -> Draws:
    """Draws belong to the lots, steps and resources, so two plans or rules meet the same ones.

    The lots are the shop's, unless others are given.
    """
    lots = compiled.start.lots if lots is None else lots
    firsts = [0, *accumulate(len(lot.job.operations) + 1 for lot in lots)]
    stream = partial(chance, seed, replication)

    def factors(source: int, variation: float) -> Factors:
        if not variation:
            return Factors()
        # Lognormal with mean 1: never negative, and with a long tail of bad days.
        sigma = math.sqrt(math.log1p(variation**2))
        drawn = stream(source).lognormal(-(sigma**2) / 2, sigma, firsts[-1])
        return Factors(array("d", drawn.tobytes()), firsts)

    draws = Draws(
        factors(_PROCESSING, disturbances.processing_variation),
        factors(_LOADED, disturbances.travel_variation),
        factors(_EMPTY, disturbances.travel_variation),
    )
    for i, machine in enumerate(compiled.shop.singles.values()):
        mtbf = machine.mtbf or disturbances.machine_mtbf
        repair = disturbances.machine_repair if machine.repair is None else machine.repair
        if mtbf and repair:
            calendar = compiled.calendars.machines[machine.id]
            draws.machines[machine.id] = Wear(stream(_MACHINE, i), mtbf, repair, calendar)
    if disturbances.agv_mtbf and disturbances.agv_repair:
        for i, agv in enumerate(compiled.shop.agv_ids):
            draws.agvs[agv] = Wear(
                stream(_AGV, i), disturbances.agv_mtbf, disturbances.agv_repair, Calendar()
            )
    return draws
