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
from shoptwin.shop.violation import NOT_FOUND, Violation
from shoptwin.twin import replay as twin
from shoptwin.twin.dispatched import as_driven, dispatched, with_errands, within_reach
from shoptwin.twin.policies.plan.reading import script_of
from shoptwin.twin.policies.plan.windows import Window, windows_of
from shoptwin.twin.run import Run
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE
from shoptwin.twin.trace import Arrivals

_NOTE = "The schedule has no trips, so the twin dispatched the AGVs around its starts."
_REROUTED = "Its charging stops are kept, but not the routes to them, as those hang on the trips."
_STOPPED = "The search for better trips was stopped early."
# Of the search's effort, for a schedule that cannot run and only needs a fair estimate.
_HOPELESS_SHARE = 0.1
_KEPT_A_SHOP = 8


class Trial(NamedTuple):
    """`schedule` has its trips. `verdict` is there if they were not stated and do not fit."""

    schedule: Schedule
    verdict: tuple[Violation, ...] = ()
    notes: tuple[str, ...] = ()
    arrivals: Arrivals | None = None

    def run(self, shop: Shop, *, traffic: bool = True) -> Run:
        """The twin's, with what there is to say about the trips."""
        run = twin.replay(shop, self.schedule, traffic=traffic, arrivals=self.arrivals)
        return self._told(run) if self.notes else run

    def _told(self, run: Run) -> Run:
        return replace(
            run,
            violations=run.violations and (*self.verdict, *run.violations),
            notes=(*self.notes, *run.notes),
            with_traffic=run.with_traffic and self._told(run.with_traffic),
        )


_kept: WeakKeyDictionary[CompiledShop, dict[Schedule, Trial]] = WeakKeyDictionary()


def replay(shop: Shop, schedule: Schedule, *, traffic: bool = True) -> Run:
    """The twin's run of a schedule from anywhere."""
    return trial_of(shop, schedule).run(shop, traffic=traffic)


def to_follow(shop: Shop, schedule: Schedule, stop: threading.Event | None = None) -> Schedule:
    """With the trips that were found for it, if it came without and keeps the rules with them."""
    trial = trial_of(shop, schedule, stop)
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
    bare = Schedule(tuple(schedule.operations), charges=tuple(schedule.charges))
    if (trial := kept.get(bare)) is None:
        trial = _tried(shop, bare, stop)
        if len(kept) >= _KEPT_A_SHOP:
            kept.clear()
        if not stop.is_set():
            kept[bare] = trial
    if not trial.schedule.trips:
        return Trial(schedule)
    added = trial.schedule.charges[len(schedule.charges) :]
    return trial._replace(schedule=with_errands(shop, schedule, trial.schedule.trips, added))


@collector_paused()
def _tried(shop: Shop, schedule: Schedule, stop: threading.Event) -> Trial:
    script = script_of(shop, schedule)
    if not script.trips:
        return Trial(schedule)
    windows, aim = windows_of(script), within_reach(script, schedule)
    best = _judged(shop, *dispatched(shop, schedule, aim))
    reason = None if best.run.feasible else proof(script, windows, schedule, best.run.deadlock)
    stopped = False
    if not (reason and best.run.deadlock) and not (
        best.run.feasible and _all_back_soonest(best.run, script, windows)
    ):
        best = _searched(script_of(shop, aim), schedule, best, reason is not None, stop)
        stopped = stop.is_set()
    rerouted = any(each.approach for each in schedule.charges)
    notes = (_NOTE, *[_REROUTED] * rerouted, *[_STOPPED] * stopped)
    if best.run.feasible:
        return Trial(best.schedule, (), notes, best.run.trace.arrivals)
    arrivals = None if best.run.deadlock else best.run.trace.arrivals
    return Trial(best.schedule, (reason or _not_found(best.run),), notes, arrivals)


class _Candidate(NamedTuple):
    schedule: Schedule
    run: Run

    @property
    def rank(self) -> tuple[float, ...]:
        run = self.run
        late = run.weighted_tardiness or run.tardiness or 0
        return bool(run.deadlock), not run.feasible, late, run.makespan or 0, sum(_slips(run))


def _judged(shop: Shop, schedule: Schedule, arrivals: Arrivals | None = None) -> _Candidate:
    # Traffic can only fault a schedule by the work limit.
    traffic = compile_shop(shop).work_limit is not None
    return _Candidate(schedule, twin.replay(shop, schedule, traffic=traffic, arrivals=arrivals))


def _searched(
    aim: Script,
    schedule: Schedule,
    best: _Candidate,
    hopeless: bool,
    stop: threading.Event,
) -> _Candidate:
    # These load numba, which a schedule that the dispatcher serves can do without.
    from shoptwin.planning.trips.encoding import Encoding
    from shoptwin.planning.trips.search import Search

    shop, windows, start = aim.shop, windows_of(aim), best.schedule
    finish = _soonest_finish(aim, windows)
    search = Search(len(windows), _HOPELESS_SHARE if hopeless else 1, stop)
    while True:
        encoding = Encoding(aim, windows, schedule.charges, finish)
        if (rows := search.attempt(encoding, start)) is None:
            return best
        start = with_errands(shop, schedule, *encoding.errands_of(rows))
        found = _judged(shop, start)
        windows |= _without_waits(found.run, windows)
        if not (found.run.feasible or found.run.deadlock):
            # With the times that came about, what slips is the steps and not our own trips.
            found = _judged(shop, as_driven(found.run.trace, schedule))
        best = min(best, found, key=lambda each: each.rank)
        if found.run.feasible or hopeless:
            return best


def _without_waits(run: Run, windows: dict[int, Window]) -> dict[int, Window]:
    """Later windows for the trips that left in time and found no room.

    The search counts places, but a machine's own place is only for its last lot or its next. So
    such a lot shall not come before it is the next.
    """
    trace, script, later = run.trace, run.trace.script, {}
    for trip in script.trips:
        window, start = windows[trip.index], trace.start[trip.index]
        waits = start == trip.not_before and trace.end[trip.index] != start + window.length
        if waits and window.needed_by and window.needed_by.machine_after != NONE:
            is_next = script.tasks[window.needed_by.machine_after].not_before
            later[trip.index] = window._replace(opens=max(window.opens, is_next - window.length))
    return later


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


def _slips(run: Run) -> list[int]:
    """How much later than planned each step starts that does."""
    starts = run.trace.start
    slips = (starts[work.index] - work.not_before for work in run.trace.script.works if work.row)
    return [slip for slip in slips if slip > 0]


def _not_found(run: Run) -> Violation:
    if run.deadlock:
        outcome = "The best that we found end in a deadlock."
    elif slips := _slips(run):
        most = duration(run.shop, to_time(max(slips)))
        outcome = f"The best that we found delay {count(len(slips), 'step')}, by up to {most}."
    else:
        outcome = "The best that we found delay no step, but break another rule."
    message = (
        "We found no trips with which the schedule keeps its times and all rules, and no proof "
        f"that there are none, so it may still run. {outcome}"
    )
    return Violation(NOT_FOUND, message)
