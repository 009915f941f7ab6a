"""One wolf's working memory, and the solutions it takes up and gives back."""

import numpy as np
from numpy.typing import NDArray

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.modgwo.encoding.floor import own_floor
from shoptwin.optimizer.modgwo.encoding.solution import Score, Solution, Vectors
from shoptwin.optimizer.modgwo.kernels import arrays
from shoptwin.optimizer.modgwo.kernels.anneal import anneal
from shoptwin.optimizer.modgwo.kernels.arrays import (
    BEST,
    EMPTY,
    LOADED,
    SCRATCH,
    Floats,
    Problem,
)
from shoptwin.optimizer.modgwo.kernels.construct import construct
from shoptwin.optimizer.modgwo.kernels.disturbed_runs import DisturbedRuns
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.random_stream import new_stream
from shoptwin.optimizer.records import Records, records

# exp() of much more overflows a float.
_LARGEST_EXPONENT = 700
_HOLD_FIELDS = list(arrays.HOLD.names or ())
_NO_RUNS = DisturbedRuns(
    np.zeros((0, 0, 0), np.float32),
    np.zeros((0, 0)),
    np.zeros((0, 0, 0), np.int64),
    np.zeros(0, np.int64),
    np.zeros(0, np.int64),
)


def _vectors_of(order: NDArray[np.uint32], tasks: Records) -> Vectors:
    holds = tasks[_HOLD_FIELDS].astype(arrays.HOLD)
    return Vectors(order.copy(), tasks["option"].copy(), tasks["who"].copy(), holds)


class Wolf:
    def __init__(self, problem: Problem, floor: Floor) -> None:
        self.problem, self.floor, self.disturbed = problem, own_floor(floor, problem), _NO_RUNS
        sizes, count = problem.sizes[0], len(problem.facts)
        slots, stations = int(sizes["slots"]), len(problem.travel)
        tasks = np.zeros(count, arrays.TASK)
        lots = problem.lots
        tasks["lot"] = np.repeat(np.arange(len(lots)), lots["end_task"] - lots["first_task"])
        # A move edits a step with its two trips a few dozen times at most, or each trip once.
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
        cuts = (count >> sizes["path_stride"]) + 3
        agvs = slots - int(sizes["first_agv"]) + 1
        self.rows = arrays.Rows(
            exact=np.tile(problem.first_row, ((count >> sizes["exact_stride"]) + 2, 1)),
            front=np.zeros((cuts, slots)),
            back=np.zeros((cuts, slots)),
            damping=np.zeros(cuts),
            front_stations=np.zeros((cuts, agvs), np.uint32),
            back_stations=np.zeros((cuts, agvs), np.uint32),
            timings=np.zeros(count, arrays.TIMING),
            # Once these are used up, steps stay with their workers.
            spells=np.zeros(4 * count + 4096 if sizes["has_handover"] else 0, arrays.SPELL),
        )
        self.best = arrays.Best(
            scores=np.zeros(2, arrays.SCORE), order=np.zeros(count, np.uint32), tasks=tasks.copy()
        )
        self.aims = np.zeros(1, arrays.AIM)
        self.aim = self.aims[0]

    def seed(self, *key: int) -> None:
        self.genes.stream[:] = new_stream(*key)

    def sharpen(self, sharpness: float) -> None:
        self.aim["sharpness"] = sharpness
        problem, genes = self.problem, self.genes
        np.exp(
            np.minimum(sharpness * problem.options["duration"], _LARGEST_EXPONENT),
            out=genes.option_weights,
        )
        for kind, handling in ((EMPTY, 0), (LOADED, problem.sizes["handling"])):
            lengths = problem.travel + handling
            np.exp(
                np.minimum(sharpness * lengths, _LARGEST_EXPONENT), out=genes.travel_weights[kind]
            )

    def construct(self, head_starts: Floats, rule: Records) -> None:
        lots = self.problem.lots
        queue = records(
            arrays.QUEUED_LOT,
            len(lots),
            task=lots["first_task"],
            components=lots["first_assembly"] - lots["first_component"],
            machine=lots["machine"],
            station=lots["station"],
            work_left=self.problem.facts["work_left"][lots["first_task"]],
            head_start=head_starts,
        )
        construct(self.problem, self.genes, self.rows, self.floor, queue, rule)
        self.reset_best()

    def take(self, vectors: Vectors) -> None:
        self.genes.order[:] = vectors.order
        self.rows.damping[0] = 0
        tasks = self.genes.tasks
        tasks["option"], tasks["who"] = vectors.option, vectors.who
        tasks[_HOLD_FIELDS] = vectors.holds
        self.reset_best()

    def clear_holds(self) -> None:
        self.genes.tasks[_HOLD_FIELDS] = 0

    def vectors(self) -> Vectors:
        """A copy of the present solution."""
        return _vectors_of(self.genes.order, self.genes.tasks)

    def reset_best(self) -> None:
        """Make the present solution the best one."""
        self.best.scores["broken"][BEST] = NEVER
        self.anneal(0)

    def anneal(self, work: int) -> int:
        return anneal(
            self.problem,
            self.genes,
            self.rows,
            self.floor,
            self.disturbed,
            self.aims,
            self.best,
            work,
        )

    @property
    def score(self) -> Score:
        values = self.best.scores[BEST].tolist()
        return Score(**dict(zip(arrays.SCORE.names or (), values, strict=True)))

    def solution(self) -> Solution:
        """Go back to the best solution, and give a copy of it."""
        if self.aim["picks_workers"]:
            # Only a decoding from the first task leaves every step with the worker it picked.
            self.genes.order[:], self.genes.tasks[:] = self.best.order, self.best.tasks
            self.reset_best()
            self.aim["picks_workers"] = False
        vectors = _vectors_of(self.best.order, self.best.tasks)
        self.take(vectors)
        rows, floor, cap = self.rows, self.floor, int(self.aim["cap"])
        counts = list(self.problem.sizes[["spells_at", "charges_at", "booked_at"]][0])
        spells, charges, booked = rows.exact[SCRATCH, counts]
        bookings = floor.bookings[:booked]
        return Solution(
            vectors,
            cap,
            self.score,
            rows.timings.copy(),
            rows.spells[:spells].copy(),
            floor.charges[:charges].copy(),
            bookings[bookings["lane"] >= 0],
        )
