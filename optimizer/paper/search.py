"""Running one of the paper's algorithms within a request's budget."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import islice

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import to_time
from shoptwin.optimizer.paper import PUBLISHED_ITERATIONS
from shoptwin.optimizer.paper.encoding import Encoding
from shoptwin.optimizer.paper.kernels.arrays import Scratch, new_scratch
from shoptwin.optimizer.paper.kernels.decoder import decode
from shoptwin.optimizer.paper.methods import METHODS
from shoptwin.optimizer.paper.workspace import Workspace
from shoptwin.optimizer.request import Request, Result, Status
from shoptwin.optimizer.warm_up import warm_up
from shoptwin.shop.features import refuse_unsupported
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop

SUPPORTED = ("workers", "per-worker times", "transport", "return to depot", "work limit")
_REPORT_EVERY = 0.1
# With fewer operations than this for each thread, handing work over costs more than it saves.
_OPERATIONS_PER_THREAD = 40
_ONE_STEP = Shop((Machine("M"),), (Job("J", (Operation((Option("M", 1),)),)),))


def search(name: str, shop: Shop, request: Request) -> Result:
    """Run the algorithm of that name in `METHODS`. Without a budget it takes the paper's."""
    _refuse_what_it_lacks(name, shop, request)
    limit, iterations = request.time_limit, request.iterations
    if limit is None and iterations is None:
        iterations = PUBLISHED_ITERATIONS
    if not warm_up(lambda: _call_kernels(name), request):
        return Result((), "interrupted", 0, limit, iterations)
    watch = _Watch(request, iterations)
    encoding = Encoding(shop, two_objectives=request.objective == "front")
    operations = int(encoding.problem.first_op[-1])
    threads = max(1, min(request.threads, operations // _OPERATIONS_PER_THREAD))
    with ThreadPoolExecutor(threads) as pool:
        space = Workspace(encoding, request.seed, starts=request.starts, pool=pool, threads=threads)
        reason = watch.run(pool, space, METHODS[name](space))
    schedules = tuple(encoding.schedule(space.scratches[0], genes) for genes in space.archive.genes)
    return Result(schedules, reason, watch.seconds(), limit, iterations)


def _refuse_what_it_lacks(name: str, shop: Shop, request: Request) -> None:
    refuse_unsupported(shop, name, SUPPORTED)
    if request.objective not in ("front", "makespan"):
        raise InputError(
            f"The algorithm {name} cannot minimise {request.objective}. "
            "The default algorithm, modgwo, can."
        )


def _call_kernels(name: str) -> None:
    """Call each kernel that the algorithm needs."""
    for _ in islice(METHODS[name](Workspace(Encoding(_ONE_STEP), 0)), 2):
        pass


class _Watch:
    """Keeps the calling thread free to report and to see Ctrl-C while other threads search."""

    def __init__(self, request: Request, iterations: int | None) -> None:
        self._request, self._iterations = request, iterations
        self._began, self._finished = time.perf_counter(), 0

    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def run(self, pool: ThreadPoolExecutor, space: Workspace, iterations: Iterator[None]) -> str:
        """Iterate until the budget is spent or the request is stopped, and say which."""
        limit, scratch = self._request.time_limit, new_scratch(space.problem, space.halt)
        searching = pool.submit(self._iterate, space, iterations)
        reason = ""
        try:
            while not reason:
                left = _REPORT_EVERY if limit is None else limit - self.seconds()
                if wait([searching], min(max(left, 0), _REPORT_EVERY)).done:
                    reason = "iterations"
                elif limit is not None and self.seconds() >= limit:
                    reason = "time limit"
                self._report(space, scratch)
                if not reason and self._request.stop.is_set():
                    reason = "interrupted"
        finally:
            # Kernels read this between two decodes.
            space.halt[0] = 1
            searching.result()
        return reason

    def _iterate(self, space: Workspace, iterations: Iterator[None]) -> None:
        for finished, _ in enumerate(iterations):
            self._finished = finished
            if space.halt[0] or finished == self._iterations:
                return

    def _report(self, space: Workspace, scratch: Scratch) -> None:
        budgets = ((self._finished, self._iterations), (self.seconds(), self._request.time_limit))
        done = max(spent / budget if budget else 0 for spent, budget in budgets)
        genes, scores = space.archive
        front = scores.tolist()
        if not space.problem.two_objectives:
            front = [decode(space.problem, scratch, best) for best in genes]
        points = tuple((to_time(makespan), to_time(work)) for makespan, work in front)
        self._request.report(Status("searching", min(done, 1), points))
