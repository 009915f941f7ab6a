"""Fitting a step into a calendar's open windows without passing the cap on a stretch."""

from typing import NamedTuple

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.records import Records

# The most starts tried for one step.
_TRIES = 12


class Placement(NamedTuple):
    start: int
    end: int
    stretch_start: int  # of the stretch in which the step ends
    longest: int  # of the stretches that it is part of


@part
def window_at(windows: Records, calendar: int, guess: int, moment: int) -> int:
    """The first window of a calendar that closes after `moment`. Its last never closes."""
    window = guess if windows[guess].calendar == calendar else calendar
    while windows[window].closes <= moment:
        window += 1
    while window > calendar and windows[window - 1].closes > moment:
        window -= 1
    return window


@internal
def fit(
    windows: Records,
    window: int,
    earliest: int,
    length: int,
    pausable: bool,
    stretch_start: int,
    stretch_end: int,
    min_rest: int,
    cap: int,
) -> Placement:
    """Place a step after the worker's last stretch, in `window` or later.

    Where no start nearby keeps to the cap, the one that comes closest is taken.
    """
    best = Placement(start=0, end=0, stretch_start=0, longest=-1)
    for _ in range(_TRIES):
        start = max(earliest, windows[window].opens)
        while start >= windows[window].closes or (
            not pausable and start + length > windows[window].closes
        ):
            window += 1
            start = max(earliest, windows[window].opens)
        joined = start - stretch_end < min_rest
        began = stretch_start if joined else start
        last, end, first_stretch, longest = window, start + length, -1, 0
        while end > windows[last].closes:
            pause = windows[last + 1].opens - windows[last].closes
            if pause >= min_rest:
                longest = max(longest, windows[last].closes - began)
                first_stretch = longest if first_stretch < 0 else first_stretch
                began = windows[last + 1].opens
            end += pause
            last += 1
        longest = max(longest, end - began)
        if best.longest < 0 or longest < best.longest:
            best = Placement(start, end, began, longest)
        if longest <= cap:
            break
        too_long_at_once = first_stretch < 0 or first_stretch > cap
        if joined and too_long_at_once:
            earliest = stretch_end + min_rest
            continue
        # Start so late that the next rest in the calendar cuts the stretch, or after that rest.
        last = window
        while _goes_on(windows, last) and windows[last + 1].opens - windows[last].closes < min_rest:
            last += 1
        if not _goes_on(windows, last):
            break
        earliest = windows[last].closes
        if pausable and too_long_at_once:
            earliest = max(start + 1, earliest - cap)
    return best


@part
def _goes_on(windows: Records, window: int) -> bool:
    return window + 1 < len(windows) and windows[window + 1].calendar == windows[window].calendar
