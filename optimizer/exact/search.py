"""`--algorithm exact`: a short default search, then CP-SAT from its schedules."""

from dataclasses import replace
from importlib.util import find_spec

from shoptwin.base.errors import InputError
from shoptwin.optimizer.front import non_dominated
from shoptwin.optimizer.modgwo.search import search as modgwo
from shoptwin.optimizer.request import Request, Result, Status
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.features import refuse_unsupported
from shoptwin.shop.model import Shop

# What the model knows. A proof would be false for a shop with anything else.
SUPPORTED = (
    "workers",
    "per-worker times",
    "transport",
    "set-ups",
    "lots",
    "releases",
    "due dates",
    "loading times",
    "return to depot",
    "work limit",
    "fixed times",
)
# The model grows with the square of this, and proofs end far earlier.
MAX_OPERATIONS = 300
_DEFAULT_SECONDS = 60
_START_SHARE = 0.2
# The start gets this many iterations per operation at most, so a tiny shop is done at once.
_START_ITERATIONS = 5


def search(shop: Shop, request: Request) -> Result:
    operations = _refuse_unfit(shop)
    from shoptwin.optimizer.exact.proof import Proof
    from shoptwin.optimizer.exact.solver import Solver

    if request.time_limit is None and request.iterations is None:
        request = replace(request, time_limit=_DEFAULT_SECONDS)
    start = modgwo(shop, _start_request(request, operations))
    proof = Proof(shop, request.objective, list(start.schedules))

    def report(done: float) -> None:
        front = non_dominated(proof.found, request.objective)
        request.report(Status("searching", done, tuple(map(proof.point, front))))

    solver = Solver(request, start.seconds, report)
    proof.extend(solver)
    front = tuple(non_dominated(proof.found, request.objective))
    return Result(
        front[:1] if request.objective == "makespan" else front,
        "optimal" if proof.complete else solver.stop_reason,
        solver.seconds,
        request.time_limit,
        request.iterations,
        proof.lower_bounds(),
        proof.notes(),
    )


def _refuse_unfit(shop: Shop) -> int:
    """Give back the number of operations of a shop that the model can take."""
    if find_spec("ortools") is None:
        raise InputError(
            'The algorithm exact needs the extra "exact": pip install "shoptwin[exact]".'
        )
    refuse_unsupported(shop, "exact", SUPPORTED)
    operations = len(compile_shop(shop).steps)
    if operations > MAX_OPERATIONS:
        raise InputError(
            f"The algorithm exact takes up to {MAX_OPERATIONS} operations, and this shop has "
            f"{operations:,}. Use the default algorithm, modgwo."
        )
    return operations


def _start_request(request: Request, operations: int) -> Request:
    most = max(1, _START_ITERATIONS * operations)
    return replace(
        request,
        time_limit=request.time_limit and request.time_limit * _START_SHARE,
        iterations=min(most, request.iterations or most),
        report=lambda status: request.report(replace(status, done=status.done * _START_SHARE)),
    )
