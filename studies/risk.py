"""How a schedule fares when times vary and machines and AGVs break down."""

import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from json import loads

from shoptwin.base.errors import Fault, InputError, NoScheduleError
from shoptwin.base.ticks import TICKS_PER_UNIT, to_time
from shoptwin.optimizer.request import usable_cores
from shoptwin.planning.trips.trial import trial_of
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.limits import MAX_THREADS
from shoptwin.shop.model import Disturbances, Shop
from shoptwin.shop.objectives import rest_limit
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.validate import UnworkableError, validate
from shoptwin.shop.violation import infeasible
from shoptwin.studies.replications import Replication, replicate
from shoptwin.studies.risk_estimates import Estimate, Spread, chance_of, spread_of
from shoptwin.studies.runner import Call
from shoptwin.studies.runner.local import LocalPool
from shoptwin.twin.replay import replay
from shoptwin.twin.run import Run

MAX_RUNS = 100_000
_MAX_FINISHES = 20_000_000
_MAX_VARIATION = 3
_MAX_BREAKDOWNS = 100_000
# Steps simulated in one call, and in a whole study before further processes pay for their start.
_STEPS_A_CALL = 80_000
_STEPS_ALONE = 50_000
_FEW_RUNS = 100


@dataclass(frozen=True)
class RiskStudy:
    """`on_time` covers the orders that have a due date.

    `feasible` tells whether the schedule keeps its own times when nothing goes wrong. Workers rest
    before they would pass `rest_limit`, if there is one. That takes `extra_rests` in the mean run,
    which ends `rest_delay` later for them. `over_limit` is the chance that a stretch passes it all
    the same, and `breaches` that of each step to blame. `overtime` is the mean of a run's sum.
    """

    runs: int
    seed: int
    disturbances: Disturbances
    feasible: bool
    planned_makespan: float
    planned_continuous_work: float
    makespan_with_traffic: float | None
    makespan: Spread
    continuous_work: Spread
    finish: dict[str, Spread]
    on_time: dict[str, Estimate]
    over_limit: Estimate | None
    notes: tuple[str, ...] = ()
    rest_limit: float | None = None
    extra_rests: Estimate | None = None
    rest_delay: Estimate | None = None
    breaches: dict[str, Estimate] = field(default_factory=dict)
    overtime: Estimate | None = None


def risk(
    shop: Shop,
    schedule: Schedule,
    *,
    runs: int = 1000,
    seed: int = 0,
    disturbances: Disturbances | None = None,
    keep_rests: bool = False,
    threads: int | None = None,
    report: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
) -> RiskStudy:
    """Replays the schedule `runs` times under the shop's disturbances, or those given.

    With `keep_rests`, the schedule's own longest stretch is kept as the shop's limit would be.
    The result depends on the seed alone, not on `threads`. `report` gets the share done, and
    `stop` or Ctrl-C ends the study with the replications made so far.
    """
    given, shop = shop, replace(shop, disturbances=disturbances or shop.disturbances)
    _check_settings(shop, runs, seed, threads)
    # A work limit that some step passes is an answer here, not a fault.
    with suppress(UnworkableError):
        validate(shop)
    trial = trial_of(given, schedule, stop)
    schedule, planned = trial.schedule, trial.run(shop)
    if planned.deadlock:
        raise NoScheduleError(f"The schedule never ends, as it deadlocks: {planned.deadlock}")
    limit = rest_limit(shop, planned.trace.continuous_work if keep_rests else None)
    made = _replicate(planned, schedule, runs, seed, limit, True, threads, report, stop)
    if not made:
        raise NoScheduleError("The risk study was stopped before any replication had ended.")
    return _summary(planned, made, seed, limit, _notes(planned, len(made), runs))


def replications(
    shop: Shop,
    schedule: Schedule,
    runs: int,
    seed: int,
    threads: int | None = None,
    report: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Replication]:
    """The bare runs of a sound schedule."""
    _check_settings(shop, runs, seed, threads)
    planned = replay(shop, schedule, traffic=False)
    return _replicate(
        planned, schedule, runs, seed, rest_limit(shop, None), False, threads, report, stop
    )


def is_disturbed(shop: Shop) -> bool:
    usual = shop.disturbances
    machines = any(machine.mtbf or usual.machine_mtbf for machine in shop.machines)
    return bool(
        usual.processing_variation
        or machines
        or (shop.layout and (usual.travel_variation or usual.agv_mtbf))
    )


def _replicate(
    planned: Run,
    schedule: Schedule,
    runs: int,
    seed: int,
    limit: int | None,
    priced: bool,
    threads: int | None,
    report: Callable[[float], None] | None,
    stop: threading.Event | None,
) -> list[Replication]:
    _check_breakdowns(planned)
    steps = max(1, len(planned.trace.script.tasks))
    workers = threads or (usable_cores() if runs * steps > _STEPS_ALONE else 1)
    # Reading the schedule costs a call about as much as three replications.
    size = max(10, min(_STEPS_A_CALL // steps, -(-runs // workers)))
    given = {"shop": planned.shop, "schedule": schedule, "seed": seed, "rest_limit": limit}
    given |= {"arrivals": planned.trace.arrivals, "priced": priced}
    calls = [
        Call(replicate, given | {"first": first, "last": min(runs, first + size)})
        for first in range(0, runs, size)
    ]
    return _run_all(calls, min(workers, len(calls)), report, stop or threading.Event())


def _check_settings(shop: Shop, runs: int, seed: int, threads: int | None) -> None:
    most, causes = min(MAX_RUNS, _MAX_FINISHES // max(1, len(shop.jobs))), []
    if not 1 <= runs <= most:
        causes.append(f"runs must be from 1 to {most:,}, not {runs}.")
    if seed < 0:
        causes.append(f"seed must be 0 or more, not {seed}.")
    if threads is not None and not 1 <= threads <= MAX_THREADS:
        causes.append(f"threads must be from 1 to {MAX_THREADS}, not {threads}.")
    for name in ("processing_variation", "travel_variation"):
        if getattr(shop.disturbances, name) > _MAX_VARIATION:
            causes.append(f"{name} is a share of the mean up to {_MAX_VARIATION}: 0.1 is 10%.")
    if causes:
        raise InputError(Fault("", cause) for cause in causes)


def _check_breakdowns(planned: Run) -> None:
    """Such a rate is a slip of the unit, and would take hours to simulate."""
    shop, usual = planned.shop, planned.shop.disturbances
    mtbf = {machine.id: machine.mtbf or usual.machine_mtbf for machine in shop.singles.values()}
    rows = [(row, mtbf.get(row.machine)) for row in planned.schedule.operations]
    failures = sum((row.end - row.start) / mean for row, mean in rows if mean)
    if usual.agv_mtbf:
        failures += sum(trip.end - trip.start for trip in planned.schedule.trips) / usual.agv_mtbf
    if failures > _MAX_BREAKDOWNS:
        raise InputError(
            f"The mean times between failures make for about {failures:,.0f} breakdowns a run; "
            f"the limit is {_MAX_BREAKDOWNS:,}. Are they in the shop's time unit?"
        )


def _run_all(
    calls: list[Call], workers: int, report: Callable[[float], None] | None, stop: threading.Event
) -> list[Replication]:
    results: dict[int, list[Replication]] = {}
    with closing(LocalPool(workers)) as pool, suppress(KeyboardInterrupt):
        running = {pool.submit(call): number for number, call in enumerate(calls)}
        while running and not stop.is_set():
            for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                results[running.pop(future)] = [Replication(*r) for r in loads(future.result())]
            if report:
                report(len(results) / len(calls))
    return [replication for number in sorted(results) for replication in results[number]]


def _summary(
    planned: Run, made: list[Replication], seed: int, limit: int | None, notes: tuple[str, ...]
) -> RiskStudy:
    shop, runs = planned.shop, len(made)
    finishes = {job: [each.finish[job] for each in made] for job in planned.finish}
    stretches = [replication.continuous_work for replication in made]
    compiled = compile_shop(shop)
    study = RiskStudy(
        runs=runs,
        seed=seed,
        disturbances=shop.disturbances,
        feasible=planned.feasible,
        planned_makespan=planned.makespan or 0,
        planned_continuous_work=planned.continuous_work or 0,
        makespan_with_traffic=planned.makespan_with_traffic,
        makespan=spread_of([replication.makespan for replication in made], keep=True),
        continuous_work=spread_of(stretches, keep=True),
        finish={job: spread_of(ticks) for job, ticks in finishes.items()},
        on_time={
            job: chance_of(sum(end <= due for end in finishes[job]), runs)
            for job, due in compiled.dues.items()
            if job in finishes
        },
        over_limit=(
            None
            if limit is None
            else chance_of(sum(longest > limit for longest in stretches), runs)
        ),
        notes=notes,
        overtime=spread_of([each.overtime for each in made]).mean if compiled.overtime else None,
    )
    if limit is None:
        return study
    script = planned.trace.script
    breaches = Counter(task for each in made for task in each.breaches).most_common()
    delays = [each.rest_delay for each in made if each.rest_delay is not None]
    return replace(
        study,
        rest_limit=to_time(limit),
        extra_rests=spread_of([each.extra_rests * TICKS_PER_UNIT for each in made]).mean,
        rest_delay=spread_of(delays).mean if delays else None,
        breaches={script.name(script.tasks[task]): chance_of(n, runs) for task, n in breaches},
    )


def _notes(planned: Run, made: int, wanted: int) -> tuple[str, ...]:
    shop, usual, notes = planned.shop, planned.shop.disturbances, list(planned.notes)
    if not planned.feasible:
        verdict = f"As it stands, the schedule {infeasible(planned.violations)}."
        notes.insert(0, f"{verdict} {planned.violations[0]}")
    of_agvs = (usual.travel_variation, usual.agv_mtbf)
    machines = any(machine.mtbf or usual.machine_mtbf for machine in shop.machines)
    if any(of_agvs) and not shop.layout:
        notes.append("The shop has no layout, so travel variation and AGV breakdowns do nothing.")
    if not (usual.processing_variation or machines or any(of_agvs)):
        as_planned = planned.feasible and not planned.trace.script.unrouted
        alike = "equals the plan" if as_planned else "is the same"
        notes.append(f"No variation or breakdowns are set, so every replication {alike}.")
    elif shop.shifts and not shop.rules.overtime:
        notes.append(
            "There is no overtime and no replanning: a step that overruns its shift holds up all "
            "that follows it until the next one. The setting Overtime (rules.overtime) allows some."
        )
    if (usual.machine_repair and not machines) or (usual.agv_repair and not usual.agv_mtbf):
        notes.append("A repair time without a mean time between failures does nothing.")
    if made < wanted:
        notes.append(f"Stopped after {made:,} of {wanted:,} replications.")
    if made < _FEW_RUNS:
        notes.append(f"With fewer than {_FEW_RUNS} replications, P90 and the intervals are rough.")
    return tuple(notes)
