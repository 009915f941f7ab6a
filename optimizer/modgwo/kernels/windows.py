"""Finding one's way in a calendar's open windows."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import Floats, Problem
from shoptwin.optimizer.records import Records


@part
def window_at(windows: Records, calendar: int, guess: int, moment: int) -> int:
    """The first window of a calendar that closes after `moment`. Its last never closes."""
    low, high = calendar, windows[calendar].last
    if low <= guess <= high:
        if windows[guess].closes <= moment:
            low = guess + 1
        elif windows[guess].opens <= moment or guess == low or windows[guess - 1].closes <= moment:
            return guess
        else:
            high = guess - 1
    while low < high:
        middle = (low + high) >> 1
        if windows[middle].closes <= moment:
            low = middle + 1
        else:
            high = middle
    return low


@internal
def open_time(clock: Floats, moment: int) -> float:
    """How long the shop has been open by then."""
    low, high = 0, clock.shape[1] - 1
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if clock[0, middle] <= moment else (low, middle - 1)
    return clock[1, low] + (max(0.0, moment - clock[0, low]) if low % 2 == 0 else 0.0)


@part
def in_open_time(problem: Problem, moment: int) -> float:
    """As `open_time`, but in a shop without calendars the moment itself."""
    return open_time(problem.clock, moment) if problem.sizes[0].has_calendars else float(moment)


@part
def end_of(windows: Records, window: int, start: int, length: int) -> int:
    """When work that may begin at `start`, in `window`, is over."""
    end = max(start, windows[window].opens) + length
    while end > windows[window].closes:
        end += windows[window + 1].opens - windows[window].closes
        window += 1
    return end
