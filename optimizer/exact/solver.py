"""Running CP-SAT within a budget that all its calls share."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

from ortools.sat.python import cp_model

from shoptwin.base.errors import InputError
from shoptwin.optimizer.exact.formulation import Formulation
from shoptwin.optimizer.request import Request
from shoptwin.shop.schedule import Schedule

# In CP-SAT's own measure of work, which does not depend on the machine; a unit is some seconds.
_WORK_PER_ITERATION = 0.1
_WORK_TO_TIDY = 0.2


class BudgetSpent(Exception):
    """The time, the iterations or the user's patience ran out."""


@dataclass(frozen=True)
class Answer:
    """No schedule has less than `bound` grains. If `proved`, `schedule` is best, or none exists."""

    schedule: Schedule | None
    bound: int
    proved: bool


class Solver:
    """`spent` seconds of the request's time limit are gone already."""

    def __init__(self, request: Request, spent: float, report: Callable[[float], None]) -> None:
        self._request, self._report = request, report
        self._began = time.monotonic() - spent
        self._reported = -math.inf
        self._time = request.time_limit or math.inf
        iterations = math.inf if request.iterations is None else request.iterations
        self._work, self._worked = iterations * _WORK_PER_ITERATION, 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def stop_reason(self) -> str:
        """Why a proof was left unfinished."""
        if self._request.stop.is_set():
            return "interrupted"
        return "iterations" if self._work_done >= self.seconds / self._time else "time limit"

    @property
    def _work_done(self) -> float:
        return self._worked / self._work if self._work else 1

    def check_in(self) -> None:
        done = max(self.seconds / self._time, self._work_done)
        if done >= 1 or self._request.stop.is_set():
            raise BudgetSpent
        if self.seconds - self._reported >= 0.1:
            self._reported = self.seconds
            self._report(done)

    def minimize(
        self,
        problem: Formulation,
        goal: cp_model.IntVar,
        limits: list[tuple[cp_model.IntVar, int]],
        start: Schedule | None,
    ) -> Answer:
        self.check_in()
        model = problem.frame.model.clone()
        for variable, most in limits:
            model.add(variable <= most)
        model.minimize(goal)
        if start is not None:
            problem.hint(model, start)
            # A hint is only sure to be used if it gives every variable, so fill in the rest.
            filled, status = self._run(model, _WORK_TO_TIDY, only_the_hint=True)
            if _found(status):
                _hint_solution(model, filled)
        solver, status = self._run(model, math.inf)
        proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        bound = max(0, solver.response_proto.inner_objective_lower_bound)
        if not _found(status):
            return Answer(None, bound, proved)
        if proved:
            bound = solver.value(goal)
        return Answer(problem.schedule(self._tidied(problem, model, solver, goal)), bound, proved)

    def _tidied(
        self,
        problem: Formulation,
        model: cp_model.CpModel,
        solver: cp_model.CpSolver,
        goal: cp_model.IntVar,
    ) -> cp_model.CpSolver:
        """Pull forward what the solver left later than it has to be."""
        ends = [step.activity.end for step in problem.steps]
        ends += [leg.activity.end for leg in problem.trips]
        for variable in (goal, *ends):
            model.add(variable <= solver.value(variable))
        chosen = [literal for step in problem.steps for literal in step.pairs.values()]
        for literal in (*chosen, *problem.arcs.values()):
            model.add(literal == solver.value(literal))
        model.minimize(sum(ends))
        _hint_solution(model, solver)
        tidy, status = self._run(model, _WORK_TO_TIDY)
        return tidy if _found(status) else solver

    def _run(
        self, model: cp_model.CpModel, work: float, *, only_the_hint: bool = False
    ) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        solver, request = cp_model.CpSolver(), self._request
        settings = solver.parameters
        # Only a lone worker finds the same schedule every time.
        settings.num_workers = request.threads if request.iterations is None else 1
        settings.random_seed = request.seed % 2**31
        settings.catch_sigint_signal = False
        settings.max_time_in_seconds = max(0, self._time - self.seconds)
        settings.max_deterministic_time = max(0, min(work, self._work - self._worked))
        settings.fix_variables_to_their_hinted_value = only_the_hint
        settings.stop_after_first_solution = only_the_hint
        # The linear relaxation of a scheduling model is weak and slows a lone worker down.
        settings.linearization_level = 0
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(solver.solve, model)
            try:
                while not wait([solving], timeout=0.05).done:
                    self.check_in()
            except BudgetSpent:
                pass
            except KeyboardInterrupt:
                request.stop.set()
            finally:
                # Repeated, as a search that has not begun yet does not hear it.
                while not solving.done():
                    solver.stop_search()
                    wait([solving], timeout=0.05)
        if solving.result() == cp_model.MODEL_INVALID:
            raise InputError(
                "The algorithm exact cannot count this shop's times: they are too long for their "
                "number of decimals. Round them, or use the default algorithm, modgwo."
            )
        self._worked += solver.deterministic_time
        return solver, solving.result()


def _found(status: cp_model.CpSolverStatus) -> bool:
    return status in (cp_model.OPTIMAL, cp_model.FEASIBLE)


def _hint_solution(model: cp_model.CpModel, solver: cp_model.CpSolver) -> None:
    values = list(solver.response_proto.solution)
    model.clear_hints()
    model.proto.solution_hint.vars.extend(range(len(values)))
    model.proto.solution_hint.values.extend(values)
