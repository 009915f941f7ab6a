"""The errors a user can cause. Front ends show them without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: `place` reads like "plant.xlsx, sheet Skills, row 4"."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class ShoptwinError(Exception):
    """Base of every error that shoptwin raises on purpose."""


class InputError(ShoptwinError, ValueError):
    """Bad input or usage, with every fault found."""

    def __init__(self, faults: str | Iterable[Fault]) -> None:
        self.faults = (Fault("", faults),) if isinstance(faults, str) else tuple(faults)
        # The faults are the argument so that the error survives pickling between processes.
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NoScheduleError(ShoptwinError):
    """The input is sound, but no schedule that meets it was found."""


class InputWarning(UserWarning):
    """Input that was accepted, though its owner should know how it was read."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a cause, or nothing when no known word is close."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1)
    return f' Did you mean "{by_lower[close[0]]}"?' if close else ""
