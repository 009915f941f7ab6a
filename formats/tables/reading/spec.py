"""What a table is expected to hold, and finding its header in a sheet."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from shoptwin.formats.tables.reading.numbers import UNITS
from shoptwin.formats.tables.sheet import Cell, folded, word


@dataclass(frozen=True)
class Column:
    """`synonyms` are other headers for it, comma-separated, the likeliest first.

    Columns that are not `numeric` are formatted as text, so that a spreadsheet leaves them alone.
    A `rare` column is written only if a row has something in it.
    """

    title: str
    synonyms: str = ""
    required: bool = False
    numeric: bool = False
    help: str = ""
    rare: bool = False

    @cached_property
    def words(self) -> list[str]:
        return spellings(self.title, self.synonyms)


@dataclass(frozen=True)
class Spec:
    """A kind of sheet. `synonyms` are other names for the sheet, comma-separated."""

    title: str
    columns: tuple[Column, ...]
    synonyms: str = ""
    help: str = ""

    @cached_property
    def words(self) -> list[str]:
        return spellings(self.title, self.synonyms)

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.title: column for column in self.columns}


@dataclass
class Header:
    """A row read as a header: where each column is, and the time unit that its title names.

    `rivals` holds further cells that would also do for a column, with whether they fit as well.
    """

    row: int
    index: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    rivals: dict[int, tuple[str, bool]] = field(default_factory=dict)


def spellings(title: str, synonyms: str) -> list[str]:
    return [word(text) for text in (title, *synonyms.split(",")) if word(text)]


def label(cell: Cell) -> tuple[list[str], str | None]:
    """The words a header may stand for, best first, and its unit: "Time (h)" is a time in hours."""
    if not isinstance(cell, str) or len(cell) > 80:
        return [], None
    text = re.sub(r"\s+", " ", folded(cell))
    words, unit = [word(text)], UNITS.get(text) if len(text) > 2 and "day" not in text else None
    if remark := re.fullmatch(r"(.+?)[(\[](.*)[)\]]\W*", text):
        unit = next((UNITS[w] for w in re.findall(r"[^\W\d_]+", remark[2]) if w in UNITS), None)
        # "Machine(s)" is a plural. In "Time(s)" the s is taken for seconds, as papers write it.
        words.append(word(remark[1]))
    elif (tail := re.fullmatch(r"(.+?)(?: in)?[ _/,-]+(\w+)", text)) and tail[2] in UNITS:
        words.append(word(tail[1]))
        unit = UNITS[tail[2]]
    words += [re.sub(r"(id|no|nr|number|code|s)$", "", each) for each in words]
    return [each for each in dict.fromkeys(words) if each], unit


def match_header(spec: Spec, row: int, cells: list[Cell]) -> Header:
    """Required columns choose their cells first, and each prefers its title to any synonym."""
    fits = []
    for x, cell in enumerate(cells):
        words, unit = label(cell)
        fits += [
            (not column.required, column.words.index(each), nth, x, column.title, unit or "")
            for nth, each in enumerate(words)
            for column in spec.columns
            if each in column.words
        ]
    header = Header(row)
    ranks: dict[str, int] = {}
    for _, rank, _, x, title, unit in sorted(fits):
        if x in header.index.values():
            continue
        if title in header.index:
            header.rivals.setdefault(x, (title, rank == 0 or ranks[title] > 0))
            continue
        header.index[title], ranks[title] = x, rank
        header.rivals.pop(x, None)
        if unit and spec.column[title].numeric:
            header.units[title] = unit
    return header
