"""What a table is expected to hold."""

import re
from dataclasses import dataclass
from functools import cached_property

from shoptwin.formats.tables.reading import languages
from shoptwin.formats.tables.reading.parse_column_name import key


@dataclass(frozen=True)
class Column:
    """`synonyms` are other headers for it, comma-separated, the likeliest first.

    Columns that are not `numeric` are formatted as text, so that a spreadsheet leaves them alone.
    A `rare` column is written only if a row has something in it. A `required` one may be absent
    if the column `unless` is there. Only a `piece_time` may be given per piece or as a rate.
    """

    title: str
    synonyms: str = ""
    required: bool = False
    numeric: bool = False
    help: str = ""
    rare: bool = False
    unless: str = ""
    piece_time: bool = False

    @cached_property
    def words(self) -> list[str]:
        return spellings(self.title, f"{self.synonyms}, {languages.COLUMNS.get(self.title, '')}")


@dataclass(frozen=True)
class Spec:
    """A kind of sheet. `synonyms` are other names for the sheet, comma-separated."""

    title: str
    columns: tuple[Column, ...]
    synonyms: str = ""
    help: str = ""

    @cached_property
    def words(self) -> list[str]:
        return spellings(self.title, f"{self.synonyms}, {languages.SHEETS.get(self.title, '')}")

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.title: column for column in self.columns}


def spellings(title: str, synonyms: str) -> list[str]:
    """Databases write ü as ue."""
    names = [title, *synonyms.split(",")]
    written = (each for name in names for each in (name, re.sub("([äöü])", r"\1e", name)))
    return [each for each in dict.fromkeys(map(key, written)) if each]
