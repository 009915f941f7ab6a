"""Fitting a step around closed hours: with pauses or handovers, and within the cap on a stretch."""

from typing import NamedTuple

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import ALONE, Ints, Problem, signed
from shoptwin.optimizer.modgwo.kernels.windows import end_of, window_at
from shoptwin.optimizer.records import Record, Records

# The most starts tried for one step.
_TRIES = 12


class Placement(NamedTuple):
    start: int
    end: int
    worker: int  # the one who is there last, or 0
    attended_until: int
    stretch_start: int  # of the stretch in which that worker ends
    longest: int  # of the stretches that the step is part of
    spells: int  # how many it adds to `Rows.spells`: none unless it changes hands


@part
def attended_part(facts: Record, duration: int) -> int:
    return duration if facts.attended < 0 else min(duration, facts.attended)


@part
def _same_share(left: int, old: int, new: int) -> int:
    return new if left == old else min(new, max(1, signed(left * (new / old) + 0.5)))


@part
def _last_stretch(
    problem: Problem, row: Ints, spells: Records, count: int, worker: int
) -> tuple[int, int]:
    """Its start and end, with the `count` spells of the step so far."""
    sizes = problem.sizes[0]
    began, free, first = row[sizes.stretch_start_at + worker], row[worker], row[sizes.spells_at]
    for i in range(first, first + count):
        if spells[i].worker == worker:
            began, free = spells[i].stretch_start, spells[i].end
    return began, free


@part
def _old_relief(problem: Problem, number: int, leaver: int, closes: int, back: int) -> int:
    """The old spell of whoever took over from the leaver; 0 if none, -1 if the step paused."""
    old, i = problem.old_spells, signed(problem.facts[number].first_old_spell)
    while old[i].task == number:
        if old[i].worker == leaver and old[i].start < closes:
            if old[i].end > back:
                return -1
            if old[i].end == closes and old[i + 1].task == number:
                return i + 1
        i += 1
    return 0


@part
def _relief(
    problem: Problem,
    row: Ints,
    spells: Records,
    count: int,
    number: int,
    machine: int,
    leaver: int,
    since: int,
    before: int,
    left: int,
    cap: int,
    old: Record,
) -> tuple[int, int, int, int]:
    """Who can take over first, from `since` and `before` the leaver is back; 0 for nobody.

    With them come their option, their window and the time. Whoever has the `old` spell keeps it,
    unless they would be much too late for it.
    """
    sizes, facts, windows = problem.sizes[0], problem.facts[number], problem.windows
    best, best_choice, best_window, soonest, latest_free = 0, 0, 0, before, NEVER
    for choice in range(facts.first_option, facts.first_option + facts.option_count):
        option = problem.options[choice]
        crew = option.crew_size if option.machine == machine else 0
        for member in range(option.first_member, option.first_member + crew):
            worker = signed(problem.crew_members[member])
            began, free = _last_stretch(problem, row, spells, count, worker)
            at, as_before = max(since, free), worker == old.worker
            if as_before and at <= old.start:
                at = old.start
            elif at + left - began > cap:
                at = max(at, free + sizes.min_rest)
            if worker == leaver or (at > soonest and not as_before):
                continue
            hours = problem.calendars[machine - sizes.first_machine, worker - sizes.first_worker]
            window = window_at(windows, hours, signed(-1), at)
            at = max(at, windows[window].opens)
            if as_before and at < min(before, old.start + sizes.small_shift):
                return worker, choice, window, at
            # Among equals, whoever would stand idle least, unless they are slower.
            if at < soonest or (at == soonest and choice == best_choice and free > latest_free):
                best, best_choice, best_window, soonest = worker, choice, window, at
                latest_free = free
    return best, best_choice, best_window, soonest


@part
def _note(spell: Record, number: int, worker: int, start: int, end: int, began: int) -> None:
    spell.task, spell.worker, spell.stretch_start = number, worker, began
    spell.start, spell.end = start, end


@part
def _walk(
    problem: Problem,
    row: Ints,
    spells: Records,
    number: int,
    choice: int,
    worker: int,
    window: int,
    start: int,
    setup: int,
    cap: int,
) -> tuple[Placement, int, bool]:
    """The step from this start, its first stretch if a rest ends that, and whether it pauses."""
    sizes, facts, windows = problem.sizes[0], problem.facts[number], problem.windows
    option, first_spell = problem.options[choice], row[sizes.spells_at]
    machine, duration, own_setup = signed(option.machine), option.duration, option.setup
    attended = attended_part(facts, duration) if worker else duration
    began = start
    if worker and start - row[worker] < sizes.min_rest:
        began = row[sizes.stretch_start_at + worker]
    setup_left, left, moment, since = setup, attended, start, start
    count, longest, first_stretch, pauses = 0, 0, -1, False
    while moment + setup_left + left > windows[window].closes:
        closes, back = windows[window].closes, windows[window + 1].opens
        left -= max(0, closes - moment - setup_left)
        setup_left = max(0, setup_left - (closes - moment))
        leaves = windows[window].worker_leaves if facts.pausable else windows[window].worker_away
        relief, next_choice, next_window, moment = 0, choice, window + 1, back
        was = _old_relief(problem, number, worker, closes, back) if leaves < back else -1
        if was >= 0 and first_spell + count + 2 <= len(spells):
            to_do, old = setup_left + left, problem.old_spells[was]
            relief, next_choice, next_window, moment = _relief(
                problem, row, spells, count, number, machine, worker, leaves, back, to_do, cap, old
            )
        pauses |= moment > closes
        if relief or back - closes >= sizes.min_rest:
            longest = max(longest, closes - began)
            first_stretch = longest if first_stretch < 0 else first_stretch
        if not relief:
            began = back if back - closes >= sizes.min_rest else began
            window += 1
            continue
        _note(spells[first_spell + count], number, worker, since, closes, began)
        count += 1
        began, free = _last_stretch(problem, row, spells, count, relief)
        began = began if moment - free < sizes.min_rest else moment
        worker, window, since, option = relief, next_window, moment, problem.options[next_choice]
        # What is left goes on at the new worker's pace.
        new_setup, new_attended = setup, attended_part(facts, option.duration)
        if sizes.has_step_setups and row[sizes.operation_at + machine] != facts.operation:
            new_setup += option.setup - own_setup
        setup_left = _same_share(setup_left, setup, new_setup) if setup_left else 0
        left = _same_share(left, attended, new_attended)
        setup, attended, duration, own_setup = (
            new_setup,
            new_attended,
            option.duration,
            option.setup,
        )
    end = until = moment + setup_left + left
    if count:
        _note(spells[first_spell + count], number, worker, since, until, began)
        count += 1
    if duration > attended:
        hours = problem.calendars[machine - sizes.first_machine, ALONE]
        window = window_at(windows, hours, signed(-1), until)
        end = end_of(windows, window, until, duration - attended)
        pauses |= end > until + duration - attended
    longest = max(longest, until - began)
    return Placement(start, end, worker, until, began, longest, count), first_stretch, pauses


@internal
def fit(
    problem: Problem,
    row: Ints,
    spells: Records,
    number: int,
    choice: int,
    worker: int,
    window: int,
    earliest: int,
    setup: int,
    cap: int,
) -> Placement:
    """Place a step after the worker's last stretch, in `window` or later.

    Where no start nearby keeps to the cap, the one that comes closest is taken.
    """
    windows, min_rest = problem.windows, problem.sizes[0].min_rest
    pausable, tries = problem.facts[number].pausable, 0
    best_start, best_window, least = 0, 0, NEVER
    while True:
        while max(earliest, windows[window].opens) >= windows[window].closes:
            window += 1
        start = max(earliest, windows[window].opens)
        placed, first_stretch, pauses = _walk(
            problem, row, spells, number, choice, worker, window, start, setup, cap
        )
        if pauses and not pausable:
            earliest = windows[window].closes
            continue
        if placed.longest <= cap or tries == _TRIES:
            return placed
        if placed.longest < least:
            best_start, best_window, least = start, window, placed.longest
        tries += 1
        too_long_at_once = first_stretch < 0 or first_stretch > cap
        if worker and start - row[worker] < min_rest and too_long_at_once:
            earliest = row[worker] + min_rest
        else:
            # Start so late that the next rest in the calendar cuts the stretch, or after that rest.
            rest = _next_rest(windows, window, min_rest)
            cuts = too_long_at_once and (pausable or problem.sizes[0].has_handover)
            earliest = max(start + 1, rest - cap) if cuts else rest
            tries = _TRIES if rest == NEVER else tries
        if tries == _TRIES:
            # Once more, so that the spells noted are the best start's.
            earliest, window = best_start, best_window


@part
def _next_rest(windows: Records, window: int, min_rest: int) -> int:
    while window < windows[window].last:
        if windows[window + 1].opens - windows[window].closes >= min_rest:
            break
        window += 1
    return windows[window].closes
