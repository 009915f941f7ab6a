"""What a method of search declares and does, and the hunt that it is given."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import Features
from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.wolf import Wolf


@dataclass(frozen=True)
class Hunt:
    """One wolf improves a solution under a cap.

    `warmth` runs from 0, a local descent, through 1, where little of the start survives.
    """

    method: "Method"
    start: Vectors
    cap: int
    warmth: float
    seed: int


class HuntResult(NamedTuple):
    """The best solution met, and the method with any parameters that it has tuned on the way."""

    solution: Solution
    method: "Method"


@dataclass(frozen=True)
class Method(ABC):
    """Its fields are its parameters. Hunts run side by side, so all that changes is the wolf's."""

    name: ClassVar[str]
    # It is not used on a shop with any other feature.
    supports: ClassVar[Features]
    # After so many hunts a pack has closed in on one valley, and a new pack is likelier to find a
    # deeper one.
    hunts_a_pack: ClassVar[int] = 70

    @classmethod
    def suits(cls, instance: Instance) -> bool:
        """A method that pays only on some of the shops that it supports narrows this."""
        return instance.features <= cls.supports

    @classmethod
    def variants(cls, instance: Instance) -> list["Method"]:
        """The settings of its parameters that compete for the time."""
        return [cls()]

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        """Call those that are its own, so that they compile before the clock starts."""
        return

    def needs_no_other(self, instance: Instance) -> bool:
        """Whether time given to any other method would be wasted."""
        return False

    def hunt_work(self, instance: Instance, *, capped: bool) -> float:
        """The work after which a longer hunt gains less than another one would."""
        return instance.annealing_work(capped=capped)

    @abstractmethod
    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        """Hunt until the pace is done, or nothing is left to gain."""


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    """For a setting in which shops differ by factors, so that the hunts try a range."""
    return low * (high / low) ** random.random()
