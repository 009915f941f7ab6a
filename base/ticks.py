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


def to_time(ticks: int) -> float:
    """The user's number; an int when whole, so that files say 65 and not 65.0."""
    whole, rest = divmod(ticks, TICKS_PER_UNIT)
    return ticks / TICKS_PER_UNIT if rest else whole


def format_time(time: float) -> str:
    return f"{time:.{DECIMALS}f}".rstrip("0").rstrip(".")
