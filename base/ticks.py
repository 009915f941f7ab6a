"""Exact time: a tick is a millionth of the user's unit, so sums of decimals never drift."""

DECIMALS = 6
TICKS_PER_UNIT = 10**DECIMALS
# Up to here a float still holds six decimals exactly.
MAX_TIME = 10**9
# Later than any real moment, yet safe to add to in 64 bits.
NEVER = 2**60

SECONDS_PER_UNIT = {"s": 1, "min": 60, "h": 3600, "d": 86400}


def to_ticks(time: float) -> int:
    return round(time * TICKS_PER_UNIT)


def length_ticks(time: float) -> int:
    """A length of work, rounded down: pieces that just fill a shift must not spill over it."""
    exact = time * TICKS_PER_UNIT
    nearest = round(exact)
    # Within a float's noise, or the 15 digits that a spreadsheet keeps, it is the nearest tick.
    return nearest if nearest - exact <= max(1e-3, 2e-15 * exact) else nearest - 1


def to_time(ticks: int) -> float:
    """The user's number; an int when whole, so that files say 65 and not 65.0."""
    whole, rest = divmod(ticks, TICKS_PER_UNIT)
    return ticks / TICKS_PER_UNIT if rest else whole


def format_time(time: float) -> str:
    return f"{time:.{DECIMALS}f}".rstrip("0").rstrip(".")
