"""The calendars as the kernels' lists of windows."""

from collections.abc import Collection, Iterator

import numpy as np

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.modgwo.encoding.numbering import Numbering
from shoptwin.optimizer.modgwo.kernels.arrays import ALONE, WINDOW, Floats, Ints, Problem
from shoptwin.optimizer.records import Records, records
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop


def open_times(problem: Problem, moments: Ints | Floats | int) -> Floats:
    """How long the shop has been open by each moment."""
    return np.asarray(np.interp(moments, *problem.clock))


def list_windows(numbering: Numbering, end: int) -> tuple[Ints, Records]:
    """`Problem.calendars` and `windows`, up to `end` in grains."""
    compiled, shop = numbering.compiled, numbering.compiled.shop
    firsts: dict[tuple[Calendar, Calendar | None], int] = {}
    lists: list[Records] = []
    table, count = np.zeros((len(shop.singles), len(shop.workers) + 1), np.int64), 0
    for row, machine in enumerate(numbering.machines):
        for worker in (*shop.crews[shop.group_of[machine]], None):
            own = compiled.calendars.workers[worker] if worker and compiled.handover else None
            key = compiled.calendars.of(machine, worker), own
            if key not in firsts:
                lists.append(_windows(compiled, *key, count, end))
                firsts[key], count = count, count + len(lists[-1])
            column = numbering.workers[worker] - numbering.first_worker if worker else ALONE
            table[row, column] = firsts[key]
    return table, np.concatenate(lists)


def _windows(
    compiled: CompiledShop, calendar: Calendar, own: Calendar | None, first: int, end: int
) -> Records:
    """`own` are the hours of a worker who can be relieved."""
    grain = compiled.objective_grain
    spans = calendar.open_between(compiled.start.at, end * grain)
    windows = records(
        WINDOW,
        len(spans) + 1,
        # A last window that never closes, so that every step fits somewhere.
        opens=[*(opens // grain for opens, _ in spans), 2 * end],
        closes=[*(closes // grain for _, closes in spans), NEVER],
        calendar=first,
        last=first + len(spans),
        worker_away=NEVER,
        worker_leaves=NEVER,
    )
    backs = [*(opens for opens, _ in spans[1:]), end * grain]
    for window, (_, closes), back in zip(windows, spans, backs, strict=False) if own else ():
        absences = own.closed_between(closes, back) if own else ()
        long = (since for since, until in absences if until - since > compiled.longest_break)
        if absences:
            window["worker_away"] = absences[0][0] // grain
        if (since := next(long, None)) is not None:
            window["worker_leaves"] = since // grain
    return windows


def working_calendars(problem: Problem) -> Iterator[tuple[int, int, int]]:
    """Each machine and worker (or ALONE) that share a step, counted from 0, with their calendar."""
    sizes, options = problem.sizes[0], problem.options[problem.options["machine"] > 0]
    crews = len(problem.in_crew)
    for pair in np.unique(options["machine"].astype(np.int64) * crews + options["crew"]).tolist():
        machine = pair // crews - int(sizes["first_machine"])
        for worker in np.flatnonzero(problem.in_crew[pair % crews]).tolist() or [ALONE]:
            yield (
                machine,
                worker,
                int(problem.calendars[machine, worker] if sizes["has_calendars"] else 0),
            )


def clock_of(windows: Records | None, calendars: Collection[int], now: int) -> Floats:
    """As `Problem.clock`, for the time in which any of the calendars is open."""
    if windows is None or not calendars:
        return np.array([[now, NEVER], [0, NEVER - now]], np.float64)
    spans = np.concatenate([windows[first : windows["last"][first] + 1] for first in calendars])
    spans = spans[np.argsort(spans["opens"], kind="stable")]
    closes = np.maximum.accumulate(spans["closes"])
    firsts = np.flatnonzero(np.append(True, spans["opens"][1:] > closes[:-1]))
    lasts = np.append(firsts[1:] - 1, len(spans) - 1)
    moments = np.column_stack([spans["opens"][firsts], closes[lasts]]).ravel().astype(np.float64)
    lengths = np.diff(moments, prepend=moments[0])
    lengths[::2] = 0
    return np.array([moments, np.cumsum(lengths)])
