"""A header taken apart: what it names, its unit, the basis of a time, and what is left over."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from shoptwin.base.ticks import format_time
from shoptwin.formats.tables.reading import languages
from shoptwin.formats.tables.reading.numbers import UNITS
from shoptwin.formats.tables.sheet import Cell

_LONGEST = 100
# Also other words: "Min rest", "Std time", "Second operation". They need a unit's place.
_SHORT_UNITS = frozenset(["s", "h", "d", "min", "std", "second", "day", "days", "tag", "jour"])
_TOKEN = re.compile(r"\d{1,3}(?:[,.]000)+|\d+(?:\.\d+)?|[^\W\d_]+|[/%$€£¥#()]")
_CLOCK_FORMAT = re.compile(r"\b(?:hh?:mm(?::ss)?|(mm?:ss))\b")
_DATE_FORMAT = re.compile(r"\b(?:(dd|tt|jj)[-/.]mm|(mm)[-/.]dd|yyyy[-/.]mm)[-/.][dyja]{2,4}\b")
_YES_OR_NO = re.compile(r"\b(?:y(?:es)?|j(?:a)?) ?/ ?n(?:o|ein)?\b")


@dataclass(frozen=True)
class Basis:
    """What a time is for: so many `pieces`, a lot or the whole order. A rate counts pieces."""

    kind: Literal["piece", "lot", "order", "rate"]
    pieces: float = 1

    def __str__(self) -> str:
        if self.pieces != 1:
            return f"per {format_time(self.pieces)} pieces"
        return {"order": "for the whole order", "rate": "as a rate"}.get(
            self.kind, f"per {self.kind}"
        )


@dataclass(frozen=True)
class Heading:
    """`names` are the keys that it may stand for with every word understood, best first.

    `stems` are those that it may stand for if one drops the words in `rest`.
    """

    whole: str = ""
    words: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    stems: tuple[str, ...] = ()
    rest: str = ""
    unit: str | None = None
    basis: Basis | None = None
    minutes_first: bool = False
    day_first: bool | None = None

    def over(self, other: "Heading") -> "Heading":
        """With the other's unit, basis and formats where this one states none."""
        return replace(
            self,
            unit=self.unit or other.unit,
            basis=self.basis or other.basis,
            minutes_first=self.minutes_first or other.minutes_first,
            day_first=other.day_first if self.day_first is None else self.day_first,
        )


def key(text: str) -> str:
    """What is left of a name without case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, _tokens(_plain(text))))


def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-zäöüéè])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    split = unicodedata.normalize("NFKD", spaced.replace("º", "o").replace("°", "o").casefold())
    plain = "".join(letter for letter in split if not unicodedata.combining(letter))
    for pattern, english in languages.UNSPACED:
        plain = pattern.sub(f" {english} ", plain)
    return unicodedata.normalize("NFC", plain).translate(str.maketrans("[]{}【】", "()()()"))


def _tokens(plain: str) -> list[str]:
    return _TOKEN.findall(plain)


def heading_of(cell: Cell) -> Heading:
    return _heading(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else Heading()


@lru_cache(maxsize=4096)
def _heading(text: str) -> Heading:
    plain = _plain(text)
    clock, date = _CLOCK_FORMAT.search(plain), _DATE_FORMAT.search(plain)
    for pattern in (_CLOCK_FORMAT, _DATE_FORMAT, _YES_OR_NO):
        plain = pattern.sub(" ", plain)
    words = _tokens(plain)
    tokens, basis, unit = _without_basis(words)
    if unit is None:
        tokens, unit = _without_unit(tokens)
    tokens = [token for token in tokens if token != "|"]
    cut = next((i for i, t in enumerate(tokens) if t in ("(", *languages.PER)), len(tokens))
    head, tail = ([t for t in part if t not in "()/"] for part in (tokens[:cut], tokens[cut:]))
    if basis is None and len(tail) == 1 and tail[0] in languages.LOTS:
        basis, tail = Basis("lot"), []
    tail = [t for t in tail if t not in languages.FILLER and t not in languages.PIECES]
    names = _keys(head + tail) + _keys(tail + head) * bool(tail)
    if len(head) == 2 and not tail:
        names += _keys(head[::-1])[:1]
    # "Machine hours" are a time. "Standard hours" are as often for a hundred pieces as for one.
    if unit and not tail and not languages.STANDARD.intersection(head):
        names += [f"{name}time" for name in _keys(head) or [""]]
    return Heading(
        "" if re.search("[%$€£¥]", text) else key(text),
        tuple(word for word in words if word not in "()/"),
        tuple(dict.fromkeys(names)),
        tuple(_keys(head) or ["time"] * bool(unit)) if tail else (),
        " ".join(tail),
        unit,
        basis,
        bool(clock and clock[1]),
        bool(date[1]) if date and (date[1] or date[2]) else None,
    )


def _keys(words: list[str]) -> list[str]:
    """As they stand, then less the words that add nothing, then less a plural's s."""
    counted = len(words) > 2 and words[1] in ("of", "de") and words[-1].endswith("s")
    telling = [word for word in words if counted or word not in languages.FILLER]
    keys = ["".join(words), "".join(telling)]
    keys += [re.sub(r"(id|no|nr|number|nummer|code|s)$", "", each) for each in keys]
    return [each for each in dict.fromkeys(keys) if each]


def _without_basis(words: list[str]) -> tuple[list[str], Basis | None, str | None]:
    """A "|" is left where the basis stood. Only a rate comes with its unit."""
    for i, word in enumerate(words):
        before, after = words[:i], words[i + 1 :]
        if word in ("pph", "uph"):
            return _as_rate(before + after), Basis("rate"), "h"
        if word in ("each", "apiece"):
            return [*before, "|", *after], Basis("piece"), None
        if word not in (*languages.PER, "for") or not after:
            continue
        named = [each for each in before if each != "("][-1:]
        if after[0] in UNITS and named and named[0] in languages.PIECES | languages.OUTPUT:
            others = [each for each in before if each not in languages.PIECES]
            return _as_rate(others + after[1:]), Basis("rate"), UNITS[after[0]]
        basis, length = _basis_after(after)
        if basis:
            return [*before, "|", *after[length:]], basis, None
    if languages.TOTAL.intersection(words):
        return [word for word in words if word not in languages.TOTAL], Basis("order"), None
    return words, None, None


def _as_rate(words: list[str]) -> list[str]:
    others = [word for word in words if word not in languages.OUTPUT | languages.RATE]
    return others if set(others) - set("()") - languages.FILLER else ["time"]


def _basis_after(words: list[str]) -> tuple[Basis | None, int]:
    first = words[0]
    if first in languages.PIECES:
        return Basis("piece"), 1
    if first in languages.LOTS or first in languages.ORDERS:
        return Basis("lot" if first in languages.LOTS else "order"), 1
    pieces = languages.NUMBERS.get(first)
    if first[0].isdecimal():
        pieces = float(re.sub(r"[,.](?=000)", "", first))
    if not pieces:
        return None, 0
    return Basis("piece", pieces), 1 + bool(words[1:] and words[1] in languages.PIECES)


def _without_unit(words: list[str]) -> tuple[list[str], str | None]:
    """With two different units neither is taken, so that they are asked about."""
    opening = words.index("(") if "(" in words else len(words)
    found = [
        i
        for i, word in enumerate(words)
        if word in UNITS
        and (
            word not in _SHORT_UNITS
            or i > opening
            or words[i + 1 : i + 2] in ([], ["|"], *([per] for per in languages.PER))
        )
    ]
    if len({UNITS[words[i]] for i in found}) > 1:
        found = [i for i in found if words[i] not in languages.STANDARD]
    if len({UNITS[words[i]] for i in found}) != 1:
        return words, None
    return [word for i, word in enumerate(words) if i not in found], UNITS[words[found[0]]]
