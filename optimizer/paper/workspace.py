"""What one run of any of the algorithms works with: threads, random numbers and the archive."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from itertools import pairwise

import numpy as np

from shoptwin.optimizer.paper.encoding import Encoding
from shoptwin.optimizer.paper.kernels.arrays import ORDER, Genes, Ints, Scratch, new_scratch
from shoptwin.optimizer.paper.kernels.assigning import LEAST_LOAD, LEAST_TIME, RANDOM, assign
from shoptwin.optimizer.paper.kernels.decoder import score
from shoptwin.optimizer.paper.population import Population, front_of
from shoptwin.optimizer.random_stream import new_stream
from shoptwin.shop.schedule import Schedule

_LARGEST_POPULATION = 150
_MOST_WORK, _MOST_OPERATIONS = 1, 2
# The shares of the hybrid initialisation (section 2.4.3), for each of the four vectors.
_SHARES = (
    {_MOST_WORK: 0.3, _MOST_OPERATIONS: 0.3, RANDOM: 0.4},
    {LEAST_TIME: 0.3, LEAST_LOAD: 0.3, RANDOM: 0.4},
    {LEAST_LOAD: 0.5, RANDOM: 0.5},
    {LEAST_LOAD: 0.5, RANDOM: 0.5},
)


class Workspace:
    """Each place in a population has its own random stream, so threads cannot change a result."""

    def __init__(
        self,
        encoding: Encoding,
        seed: int,
        *,
        starts: Sequence[Schedule] = (),
        pool: Executor | None = None,
        threads: int = 1,
    ) -> None:
        self.encoding, self.problem = encoding, encoding.problem
        self.random = np.random.default_rng(seed)
        self.streams = np.stack([new_stream(seed, i) for i in range(_LARGEST_POPULATION)])
        self.halt = np.zeros(1, np.int64)
        self.scratches = [new_scratch(self.problem, self.halt) for _ in range(threads)]
        self.archive = self._blank(0)
        self._starts, self._pool = starts, pool

    def share(self, count: int, work: Callable[[Scratch, slice], None]) -> None:
        """Split `count` individuals among the threads, and wait for all of them."""
        threads = min(len(self.scratches), count)
        if self._pool is None or threads < 2:
            work(self.scratches[0], slice(0, count))
            return
        cuts = [count * thread // threads for thread in range(threads + 1)]
        *others, own = zip(self.scratches, (slice(*cut) for cut in pairwise(cuts)), strict=False)
        pending = [self._pool.submit(work, *task) for task in others]
        work(*own)
        for future in pending:
            future.result()

    def remember(self, population: Population) -> None:
        """Add to the archive what nothing in it dominates or equals."""
        known = len(self.archive.scores)
        front = front_of(np.concatenate((self.archive.scores, population.scores)))
        if front.max() >= known:
            both = self.archive.joined(population.take(front[front >= known] - known))
            self.archive = both.take(front_of(both.scores))

    def first_population(self, size: int, *, hybrid: bool) -> Population:
        """Scored individuals, best first. A halt cuts their number short."""
        rules = np.full((size, 4), RANDOM, np.int64)
        for vector, shares in enumerate(_SHARES if hybrid else ()):
            counts = [round(size * share) for share in shares.values()]
            dealt = np.resize(np.repeat(list(shares), counts), size)
            rules[:, vector] = self.random.permutation(dealt)
        population, scratch = self._blank(size), self.scratches[0]
        jobs, priorities = self._priorities()
        for i, genes in enumerate(population.genes):
            ties = self.random.random(len(jobs))
            genes[ORDER] = jobs[np.lexsort((ties, -priorities[rules[i, ORDER]]))]
            assign(self.problem, scratch, genes, self.streams[i], rules[i])
            if i < len(self._starts):
                self.encoding.imitate(self._starts[i], genes)
            score(self.problem, scratch, *population.take(slice(i, i + 1)))
            if self.halt[0]:
                population = population.take(slice(i + 1))
                break
        self.remember(population)
        return population.best(size)

    def _priorities(self) -> tuple[Ints, dict[int, np.ndarray]]:
        """Each operation's job, and by ordering rule what that job has left from there on."""
        problem = self.problem
        jobs = np.repeat(np.arange(len(problem.first_op) - 1), np.diff(problem.first_op))
        ends = problem.first_op[jobs + 1]
        totals = np.add.reduceat(problem.option_time, problem.first_option[:-1])
        before = np.append(0, np.cumsum(totals // np.diff(problem.first_option)))
        return jobs, {
            _MOST_WORK: before[ends] - before[:-1],
            _MOST_OPERATIONS: ends - np.arange(len(jobs)),
            RANDOM: np.zeros(len(jobs)),
        }

    def _blank(self, size: int) -> Population:
        genes: Genes = np.zeros((size, 4, self.problem.first_op[-1]), np.int32)
        return Population(genes, np.zeros((size, 2), np.int64))
