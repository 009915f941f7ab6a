"""What an experiment found."""

from dataclasses import dataclass
from typing import Any, Self

from shoptwin.base.ticks import format_time
from shoptwin.optimizer.metrics import Point, front_points
from shoptwin.shop.display import count


@dataclass(frozen=True)
class Trial:
    """One algorithm on one instance with one seed.

    `front` holds (makespan, continuous work) of the schedules that passed the checker, and
    `rejected` the first violation of each that did not.
    """

    instance: str
    algorithm: str
    seed: int
    seconds: float
    front: tuple[Point, ...]
    rejected: tuple[str, ...] = ()
    overran: bool = False

    @classmethod
    def from_answer(cls, instance: str, algorithm: str, seed: int, answer: dict[str, Any]) -> Self:
        front, rejected = tuple(map(tuple, answer["front"])), tuple(answer["rejected"])
        return cls(instance, algorithm, seed, answer["seconds"], front, rejected, answer["overran"])


@dataclass(frozen=True)
class Experiment:
    """`case` names the instance that is reported by itself; it may be one of `instances`."""

    instances: tuple[str, ...]
    case: str
    algorithms: tuple[str, ...]
    seeds: tuple[int, ...]
    time_limit: float | None
    iterations: int | None
    min_rests: tuple[float, ...]
    trials: tuple[Trial, ...]
    complete: bool = True

    @property
    def budget(self) -> str:
        limits = [] if self.iterations is None else [count(self.iterations, "iteration")]
        if self.time_limit is not None:
            limits.append(f"{format_time(self.time_limit)} s")
        sizes = {"algorithm": self.algorithms, "instance": self.instances, "seed": self.seeds}
        size = ", ".join(count(len(items), word) for word, items in sizes.items())
        rests = ", ".join(map(format_time, self.min_rests))
        return f"{size}; {' or '.join(limits)} a run on one core; min_rest {rests}"

    @property
    def cautions(self) -> list[str]:
        """What went wrong in the runs."""
        found = []
        if not self.complete:
            found.append(f"Stopped after {count(len(self.seeds), 'seed')}. Run it again to resume.")
        for name in self.algorithms:
            own = [trial for trial in self.trials if trial.algorithm == name]
            if faults := [f"{t.instance}, seed {t.seed}: {why}" for t in own for why in t.rejected]:
                schedules = count(len(faults), "schedule")
                found.append(f"{name}: {schedules} failed the checker. The first, on {faults[0]}")
            if empty := sum(not trial.front for trial in own):
                found.append(f"{name}: {count(empty, 'run')} gave no feasible schedule.")
            if late := sum(trial.overran for trial in own):
                found.append(f"{name}: {count(late, 'run')} went well over the time limit.")
        return found

    def fronts(self, instance: str) -> dict[str, list[Point]]:
        """Each algorithm's best points over all seeds."""
        points: dict[str, list[Point]] = {algorithm: [] for algorithm in self.algorithms}
        for trial in self.trials:
            if trial.instance == instance:
                points[trial.algorithm] += trial.front
        return {algorithm: front_points(found) for algorithm, found in points.items()}
