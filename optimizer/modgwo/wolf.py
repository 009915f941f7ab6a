"""One wolf's working memory, and the solutions it takes up and gives back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.modgwo.kernels import arrays
from shoptwin.optimizer.modgwo.kernels.anneal import anneal
from shoptwin.optimizer.modgwo.kernels.arrays import Floats, Ints, Problem
from shoptwin.optimizer.modgwo.kernels.construct import construct
from shoptwin.optimizer.random_stream import new_stream


class Score(NamedTuple):
    """Smaller is better, field by field. `first` and `second` are makespan and tardiness."""

    broken: int
    excess: int
    first: int
    longest: int
    changes: int
    second: int
    makespan: int
    tardiness: int


@dataclass(frozen=True)
class Vectors:
    """The order of tasks, and for each task its option, its worker or AGV, and its hold."""

    order: NDArray[np.uint32]
    option: NDArray[np.int32]
    who: NDArray[np.int32]
    hold: Ints


@dataclass(frozen=True)
class Solution:
    """Vectors as decoded under a cap. `times` has each task's start, end and set-up."""

    vectors: Vectors
    cap: int
    score: Score
    times: Ints


class Wolf:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        sizes, count = problem.sizes[0], len(problem.steps)
        slots, stations = int(sizes["slots"]), len(problem.travel)
        tasks = np.zeros(count, arrays.TASK)
        lots = problem.lots
        tasks["lot"] = np.repeat(np.arange(len(lots)), lots["end"] - lots["task"])
        # A move edits an operation with its two trips a few dozen times at most, or each trip once.
        edits = count + 256
        self.genes = arrays.Genes(
            # Spare records keep two wolves off one cache line.
            state=np.zeros(4, arrays.STATE),
            order=np.zeros(count, np.uint32),
            tasks=tasks,
            kept_order=np.zeros(count, np.uint32),
            edited=np.zeros(edits, np.uint32),
            kept_tasks=np.zeros(edits, arrays.TASK),
            carried=np.zeros(count, np.uint32),
            marks=np.zeros(slots, np.int64),
            option_weights=np.ones(len(problem.options)),
            travel_weights=np.ones((2, stations, stations)),
            stream=new_stream(0),
        )
        cuts = (count >> sizes["stride"]) + 3
        agvs = slots - int(sizes["agvs"]) + 1
        self.rows = arrays.Rows(
            exact=np.tile(problem.first_row, ((count >> sizes["exact_stride"]) + 2, 1)),
            front=np.zeros((cuts, slots)),
            back=np.zeros((cuts, slots)),
            front_stations=np.zeros((cuts, agvs), np.uint32),
            back_stations=np.zeros((cuts, agvs), np.uint32),
            times=np.zeros((count, 4), np.int64),
        )
        self.best = arrays.Best(np.zeros(2, arrays.SCORE), np.zeros(count, np.uint32), tasks.copy())
        self.aims = np.zeros(1, arrays.AIM)
        self.aim = self.aims[0]

    def seed(self, *key: int) -> None:
        self.genes.stream[:] = new_stream(*key)

    def sharpen(self, sharpness: float) -> None:
        self.aim["sharpness"] = sharpness
        problem, genes = self.problem, self.genes
        np.exp(np.minimum(sharpness * problem.options["time"], 700), out=genes.option_weights)
        for loaded in (0, 1):
            lengths = problem.travel + loaded * problem.sizes["handling"]
            np.exp(np.minimum(sharpness * lengths, 700), out=genes.travel_weights[loaded])

    def construct(self, head_starts: Floats, rule: arrays.Records) -> None:
        lots = self.problem.lots
        queue = np.zeros(len(lots), arrays.ENTRY)
        for name in ("task", "machine", "station"):
            queue[name] = lots[name]
        queue["remaining"] = self.problem.steps["remaining"][lots["task"]]
        queue["head_start"] = head_starts
        construct(self.problem, self.genes, self.rows, queue, rule)
        self.forget()

    def take(self, vectors: Vectors) -> None:
        self.genes.order[:] = vectors.order
        tasks = self.genes.tasks
        tasks["option"], tasks["who"], tasks["hold"] = vectors.option, vectors.who, vectors.hold
        self.forget()

    def forget(self) -> None:
        """Make the present solution the best one."""
        self.best.scores["broken"][0] = NEVER
        self.anneal(0)

    def anneal(self, work: int) -> int:
        return anneal(self.problem, self.genes, self.rows, self.aims, self.best, work)

    @property
    def score(self) -> Score:
        return Score(*self.best.scores[0].tolist())

    def solution(self) -> Solution:
        """Go back to the best solution, and give a copy of it."""
        tasks = self.best.tasks
        genes = (tasks[name].copy() for name in ("option", "who", "hold"))
        vectors = Vectors(self.best.order.copy(), *genes)
        self.take(vectors)
        return Solution(vectors, int(self.aim["cap"]), self.score, self.rows.times[:, :3].copy())
