"""Tables and sentences whose figures stay figures, until a front writes them in its notation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from shoptwin.base.ticks import format_time
from shoptwin.reporting.wording import percent
from shoptwin.shop.model import Shop

Tone = Literal["plain", "good", "bad"]


@dataclass(frozen=True)
class Length:
    """A length of time. One that is `added` to another reads "+5 min"."""

    shop: Shop
    time: float
    added: bool = False


@dataclass(frozen=True)
class Moment:
    shop: Shop
    time: float


@dataclass(frozen=True)
class Share:
    value: float


@dataclass(frozen=True)
class Rounded:
    value: float
    decimals: int


@dataclass(frozen=True)
class Recommended:
    """The number of the row that is recommended."""

    number: int


@dataclass(frozen=True)
class Phrase:
    """Words and figures, one after the other. A page stresses a phrase that has a `tone`."""

    parts: tuple["Cell", ...]
    tone: Tone = "plain"


# A str is shown as it is, and None where there is no such figure.
Cell = str | int | float | Length | Moment | Share | Rounded | Recommended | Phrase | None


def phrase(*parts: Cell, tone: Tone = "plain") -> Phrase:
    return Phrase(parts, tone)


def length_of(shop: Shop, time: float | None) -> Length | None:
    return None if time is None else Length(shop, time)


def moment_of(shop: Shop, time: float | None) -> Moment | None:
    return None if time is None else Moment(shop, time)


def share_of(value: float | None) -> Share | None:
    return None if value is None else Share(value)


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def table_of(records: Iterable[Mapping[str, Cell]]) -> Table:
    """From rows keyed by the columns' titles. A column that is empty throughout is left out."""
    rows = list(records)
    header = [t for t in (rows[0] if rows else ()) if any(r[t] not in (None, "") for r in rows)]
    return Table(header, [[row[title] for title in header] for row in rows])


@dataclass(frozen=True)
class Notation:
    """How a front writes figures: a terminal as they can be typed back, a page as people speak.

    `amount` is a length within a phrase, and `recommended` has a {} for the number.
    """

    length: Callable[[Shop, float], str]
    amount: Callable[[Shop, float], str]
    moment: Callable[[Shop, float], str]
    recommended: str
    nothing: str

    def write(self, cell: Cell, *, in_phrase: bool = False) -> str:
        match cell:
            case None:
                return self.nothing
            case Length(shop, time, added):
                return "+" * added + (self.amount if in_phrase else self.length)(shop, time)
            case Moment(shop, time):
                return self.moment(shop, time)
            case Share(value):
                return percent(value)
            case Rounded(value, decimals):
                return f"{value:.{decimals}f}"
            case Recommended(number):
                return self.recommended.format(number)
            case Phrase(parts):
                return "".join(self.write(part, in_phrase=True) for part in parts)
            case float():
                return format_time(cell)
            case int():
                return f"{cell:,}"
        return str(cell)
