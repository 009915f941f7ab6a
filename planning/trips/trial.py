"""A fair trial for a schedule without trips: the best trips that we find, and the verdict."""

import threading
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from shoptwin.base.collector import collector_paused
from shoptwin.base.ticks import NEVER, to_ticks, to_time
from shoptwin.planning.trips.proofs import proof
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.display import count, duration
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import CANNOT_RUN, NOT_FOUND, Violation
from shoptwin.twin import replay as twin
from shoptwin.twin.policies.plan.reading import script_of
from shoptwin.twin.policies.plan.windows import Window, windows_of
from shoptwin.twin.run import Run
from shoptwin.twin.script import Script

_NOTE = "The schedule has no trips, so the twin dispatched the AGVs around its starts."
_STOPPED = "The search for better trips was stopped early."
# Faults that the trips decide, or that do not keep a schedule from running.
_NO_PROOF = {"missing trip", "wrong objective"}
# Of the search's effort, for a schedule that cannot run and only needs a fair estimate.
_HOPELESS_SHARE = 0.1
_KEPT_A_SHOP = 8


class Trial(NamedTuple):
    """`schedule` has its trips. `verdict` is there if they were not stated and do not fit."""

    schedule: Schedule
    verdict: tuple[Violation, ...] = ()
    notes: tuple[str, ...] = ()

    def told(self, run: Run) -> Run:
        """A run of the schedule, with what there is to say about its trips."""
        if not self.notes:
            return run
        return replace(
            run,
            violations=run.violations and (*self.verdict, *run.violations),
            notes=(*self.notes, *run.notes),
            with_traffic=run.with_traffic and self.told(run.with_traffic),
        )


_kept: WeakKeyDictionary[CompiledShop, dict[Schedule, Trial]] = WeakKeyDictionary()


def replay(shop: Shop, schedule: Schedule, *, traffic: bool = True) -> Run:
    """The twin's run of a schedule from anywhere."""
    trial = trial_of(shop, schedule)
    return trial.told(twin.replay(shop, trial.schedule, traffic=traffic))


def to_follow(shop: Shop, schedule: Schedule) -> Schedule:
    """With the trips that were found for it, if it came without and keeps the rules with them."""
    trial = trial_of(shop, schedule)
    if not trial.notes:
        return schedule
    found = measured(shop, trial.schedule)
    return schedule if trial.verdict and check(shop, found) else found


def trial_of(shop: Shop, schedule: Schedule, stop: threading.Event | None = None) -> Trial:
    """A schedule that has trips or needs none stays as it is. Others are searched only once."""
    if schedule.trips or shop.layout is None:
        return Trial(schedule)
    kept, stop = _kept.setdefault(compile_shop(shop), {}), stop or threading.Event()
    # What it states of its objectives has no say in its trips.
    bare = Schedule(schedule.operations, charges=schedule.charges)
    if (trial := kept.get(bare)) is None:
        trial = _tried(shop, bare, stop)
        if len(kept) >= _KEPT_A_SHOP:
            kept.clear()
        if not stop.is_set():
            kept[bare] = trial
    if not trial.schedule.trips:
        return Trial(schedule)
    added = trial.schedule.charges[len(schedule.charges) :]
    return trial._replace(schedule=twin.with_errands(shop, schedule, trial.schedule.trips, added))


@collector_paused()
def _tried(shop: Shop, schedule: Schedule, stop: threading.Event) -> Trial:
    script = script_of(shop, schedule)
    if not script.trips:
        return Trial(schedule)
    windows = windows_of(script)
    best = _judged(shop, twin.dispatched(script_of(shop, schedule), schedule))
    reason = None if best.run.feasible else _fault(shop, schedule) or proof(script, windows)
    if not (best.run.feasible and _all_back_soonest(best.run, script, windows)):
        best = _searched(script, windows, schedule, best, reason is not None, stop)
    notes = (_NOTE, _STOPPED) if stop.is_set() else (_NOTE,)
    if best.run.feasible:
        return Trial(best.schedule, (), notes)
    return Trial(best.schedule, (reason or _not_found(best.run, script),), notes)


class _Candidate(NamedTuple):
    schedule: Schedule
    run: Run

    @property
    def rank(self) -> tuple[float, ...]:
        run = self.run
        late = run.weighted_tardiness or run.tardiness or 0
        return bool(run.deadlock), not run.feasible, late, run.makespan or 0, sum(_slips(run))


def _judged(shop: Shop, schedule: Schedule) -> _Candidate:
    # Traffic can only fault a schedule by the work limit.
    traffic = compile_shop(shop).work_limit is not None
    return _Candidate(schedule, twin.replay(shop, schedule, traffic=traffic))


def _searched(
    script: Script,
    windows: dict[int, Window],
    schedule: Schedule,
    best: _Candidate,
    hopeless: bool,
    stop: threading.Event,
) -> _Candidate:
    # These load numba, which a schedule that the dispatcher serves can do without.
    from shoptwin.planning.trips.encoding import Encoding
    from shoptwin.planning.trips.search import search

    shop = script.shop
    encoding = Encoding(script, windows, schedule.charges, _soonest_finish(script, windows))
    for rows in search(encoding, best.schedule, stop, _HOPELESS_SHARE if hopeless else 1):
        found = _judged(shop, twin.with_errands(shop, schedule, *encoding.errands_of(rows)))
        if not (found.run.feasible or found.run.deadlock):
            # With the times that came about, what slips is the steps and not our own trips.
            found = _judged(shop, twin.as_driven(found.run.trace, schedule))
        best = min(best, found, key=lambda each: each.rank)
        if found.run.feasible or hopeless:
            break
    return best


def _soonest_finish(script: Script, windows: dict[int, Window]) -> int:
    ends = [to_ticks(work.row.end) + work.wait for work in script.works if work.row]
    return max([*ends, *(window.opens + window.length for window in windows.values())])


def _all_back_soonest(run: Run, script: Script, windows: dict[int, Window]) -> bool:
    """Whether no other trips could make an order less late, or the last one end sooner."""
    finish = _soonest_finish(script, windows)
    return all(
        run.trace.end[index] <= min(finish, max(window.due, window.opens + window.length))
        for index, window in windows.items()
        if window.closes >= NEVER or window.due < NEVER
    )


def _fault(shop: Shop, schedule: Schedule) -> Violation | None:
    """The first that the steps alone show. Whether stated stops fit hangs on the trips."""
    faults = (each for each in check(shop, replace(schedule, charges=())))
    if first := next((each for each in faults if each.kind not in _NO_PROOF), None):
        message = f"Whatever the trips, this fault remains: {first.message}"
        return replace(first, kind=CANNOT_RUN, message=message)
    return None


def _slips(run: Run) -> list[int]:
    """How much later than planned each step starts that does."""
    starts = run.trace.start
    slips = (starts[work.index] - work.not_before for work in run.trace.script.works if work.row)
    return [slip for slip in slips if slip > 0]


def _not_found(run: Run, script: Script) -> Violation:
    if run.deadlock:
        outcome = "The best that we found end in a deadlock."
    elif slips := _slips(run):
        most = duration(script.shop, to_time(max(slips)))
        outcome = f"The best that we found delay {count(len(slips), 'step')}, by up to {most}."
    else:
        outcome = "The best that we found delay no step, but break another rule."
    message = (
        "We found no trips with which the schedule keeps its times and all rules, and no proof "
        f"that there are none, so it may still run. {outcome}"
    )
    return Violation(NOT_FOUND, message)
