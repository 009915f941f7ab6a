"""Fitting an operation into a calendar's open windows without passing the cap on a stretch."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import Ints

_TRIES = 12


@part
def window_at(windows: Ints, first: int, guess: int, moment: int) -> int:
    """The first window of a calendar that closes after `moment`. Its last never closes."""
    window = guess if windows[guess, 2] == first else first
    while windows[window, 1] <= moment:
        window += 1
    while window > first and windows[window - 1, 1] > moment:
        window -= 1
    return window


@internal
def fit(
    windows: Ints,
    window: int,
    earliest: int,
    length: int,
    pausable: bool,
    stretch: tuple[int, int],
    rule: tuple[int, int],
) -> tuple[int, int, int, int]:
    """The start, the end, the start of the stretch it ends in, and its longest stretch.

    `stretch` is the worker's last, and `rule` is (min_rest, cap). Where no start nearby keeps to
    the cap, the one that comes closest is taken.
    """
    min_rest, cap = rule
    best = (0, 0, 0, -1)
    for _ in range(_TRIES):
        start = max(earliest, windows[window, 0])
        while start >= windows[window, 1] or (not pausable and start + length > windows[window, 1]):
            window += 1
            start = max(earliest, windows[window, 0])
        joined = start - stretch[1] < min_rest
        began = stretch[0] if joined else start
        last, end, opening, longest = window, start + length, -1, 0
        while end > windows[last, 1]:
            pause = windows[last + 1, 0] - windows[last, 1]
            if pause >= min_rest:
                longest = max(longest, windows[last, 1] - began)
                opening = longest if opening < 0 else opening
                began = windows[last + 1, 0]
            end += pause
            last += 1
        longest = max(longest, end - began)
        if best[3] < 0 or longest < best[3]:
            best = (start, end, began, longest)
        if longest <= cap:
            break
        too_long_at_once = opening < 0 or opening > cap
        if joined and too_long_at_once:
            earliest = stretch[1] + min_rest
            continue
        # Start so late that the next rest in the calendar cuts the stretch, or after that rest.
        last = window
        while _goes_on(windows, last) and windows[last + 1, 0] - windows[last, 1] < min_rest:
            last += 1
        if not _goes_on(windows, last):
            break
        earliest = windows[last, 1]
        if pausable and too_long_at_once:
            earliest = max(start + 1, earliest - cap)
    return best


@part
def _goes_on(windows: Ints, window: int) -> bool:
    return window + 1 < len(windows) and windows[window + 1, 2] == windows[window, 2]
