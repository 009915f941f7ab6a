"""What is wrong or noteworthy in a shop, each with where it stands."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field

from shoptwin.base.errors import did_you_mean
from shoptwin.base.ticks import DECIMALS, MAX_TIME, TICKS_PER_UNIT, to_ticks
from shoptwin.shop.limits import MAX_QUANTITY

# The path to a value, by the keys and indexes of the JSON format.
Location = tuple[str | int, ...]
Place = Callable[[Location], str]

# Looking for close words is slow, and nobody reads this far.
_MOST_HINTS = 200


def json_place(source: str, location: Location) -> str:
    """Reads like "plant.json, jobs[3].operations[0]"."""
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
    return ", ".join(part for part in (source, path.removeprefix(".")) if part)


@dataclass
class Findings:
    """`what` names a value as a sentence would: "the release of job J1"."""

    faults: list[tuple[Location, str]] = field(default_factory=list)
    notes: list[tuple[Location, str]] = field(default_factory=list)
    rounded: list[tuple[Location, str]] = field(default_factory=list)

    def fault(self, at: Location, cause: str) -> None:
        self.faults.append((at, cause))

    def note(self, at: Location, remark: str) -> None:
        self.notes.append((at, remark))

    def time(
        self,
        at: Location,
        what: str,
        value: float | None,
        *,
        positive: bool = False,
        exact: bool = False,
    ) -> None:
        if value is None:
            return
        if value < 0:
            self.fault(at, f"{what} is negative ({value}).")
        elif not value <= MAX_TIME:
            self.fault(at, f"{what} is {value}; the limit is {MAX_TIME:,}.")
        elif positive and to_ticks(value) == 0:
            self.fault(at, f"{what} must be above 0.")
        elif not exact and abs(value - to_ticks(value) / TICKS_PER_UNIT) > 1e-9:
            self.rounded.append((at, what))

    def signed_time(self, at: Location, what: str, value: float | None) -> None:
        """A moment that may lie before time 0."""
        self.time(at, what, None if value is None else abs(value))

    def whole(self, at: Location, what: str, value: int | None, least: int, most: int) -> None:
        if value is not None and not (least <= value <= most and value == int(value)):
            self.fault(at, f"{what} must be a whole number from {least} to {most:,}, not {value}.")

    def amount(self, at: Location, what: str, value: float) -> None:
        if not 0 < value <= MAX_QUANTITY:
            self.fault(at, f"{what} must be above 0 and at most {MAX_QUANTITY:,}, not {value}.")
        elif abs(value - round(value, DECIMALS)) > 1e-9 or not round(value, DECIMALS):
            self.fault(at, f"{what} has more than {DECIMALS} decimals ({value}). Round it.")

    def known(self, at: Location, noun: str, name: str, known: Collection[str], user: str) -> bool:
        """Whether `name` is one of `known`; a fault if not. `user` is what names it."""
        if name not in known:
            hint = did_you_mean(name, known) if len(self.faults) < _MOST_HINTS else ""
            self.fault(at, f'{user} names {noun} "{name}", which is not among the {noun}s.{hint}')
        return name in known

    def ids(self, at: Location, noun: str, ids: Iterable[str]) -> None:
        seen = set()
        for i, name in enumerate(ids):
            if not name.strip():
                self.fault((*at, i), f"a {noun} has an empty id.")
            elif name in seen:
                self.fault((*at, i), f'{noun} "{name}" is listed more than once.')
            seen.add(name)
