"""The sheets of one input while they are read."""

import re
import warnings
from collections.abc import Iterable
from datetime import datetime
from difflib import get_close_matches

from shoptwin.base.errors import Fault, InputError, InputWarning, did_you_mean
from shoptwin.formats.documents import FilePath
from shoptwin.formats.tables.files.sources import read_sheets
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.spec import Header, Spec
from shoptwin.formats.tables.reading.table import Table, filled_rows, find_header, lacking
from shoptwin.formats.tables.sheet import Sheet, shown, some, word
from shoptwin.shop.model import Shop

# A sheet by one of these names is for people to read.
_PROSE = ("readme", "about")


class Book(Ledger):
    """Hands out its sheets as tables. End with `finish`."""

    def __init__(
        self,
        sheets: Iterable[Sheet],
        source: str,
        *,
        unit: str | None = None,
        start: datetime | None = None,
        zone: str | None = None,
    ) -> None:
        super().__init__(unit, start, zone)
        self.source = source
        self.unread = [
            sheet for sheet in sheets if any(filled_rows(sheet)) and word(sheet.name) not in _PROSE
        ]
        self._tables: list[Table] = []
        self._absent: list[Spec] = []
        self.lacks_columns = False

    def named(self, spec: Spec) -> list[Sheet]:
        """The unread sheets with the spec's title; failing that, with one of its synonyms."""
        for words in (spec.words[:1], spec.words):
            stems = {each.removesuffix("s") for each in words}
            if found := [sheet for sheet in self.unread if _stem(sheet.name) in stems]:
                return found
        return []

    def sheet(self, spec: Spec, *, any_name: bool = False) -> Sheet | None:
        """Takes the spec's sheet. With `any_name`, a sheet of another name will do if it fits."""
        found = self.named(spec)
        if not found and any_name:
            fitting = [s for s in self.unread if not lacking(spec, find_header(s, spec))]
            found = fitting or (self.unread[:] if len(self.unread) == 1 else [])
        if not found:
            self._absent.append(spec)
            return None
        for sheet in found:
            self.take(sheet)
        for sheet in found[1:]:
            cause = f"this and {shown(found[0].name)} could both be {spec.title}. Keep one of them."
            self.fault(sheet.place, cause)
        return found[0]

    def take(self, sheet: Sheet) -> None:
        self.unread = [other for other in self.unread if other is not sheet]
        if sheet.hidden:
            self.note(sheet.place, "the sheet is hidden, and is read all the same.")

    def table(self, spec: Spec, *, any_name: bool = False) -> Table | None:
        """The spec's table; None if there is no such sheet, or if it lacks required columns."""
        sheet = self.sheet(spec, any_name=any_name)
        return self.table_in(sheet, spec) if sheet else None

    def table_in(self, sheet: Sheet, spec: Spec, header: Header | None = None) -> Table | None:
        if header is None:
            header = find_header(sheet, spec)
            if header is None or lacking(spec, header):
                self._fault_header(sheet, spec, header)
                self.lacks_columns = True
                return None
        self._tables.append(Table(self, sheet, spec, header))
        return self._tables[-1]

    def _fault_header(self, sheet: Sheet, spec: Spec, header: Header | None) -> None:
        if header is None:
            titles = lacking(spec, None) or list(spec.column)
            self.fault(sheet.place, f"has no header row with the columns {', '.join(titles)}.")
            return
        cells = sheet.rows[header.row]
        others = [str(c) for x, c in enumerate(cells) if c and x not in header.index.values()]
        for title in lacking(spec, header):
            near = did_you_mean(title, others).replace("Did you mean", "Is it")
            self.fault(f"{sheet.place}, row {header.row + 1}", f"has no column {title}.{near}")

    def finish(self) -> None:
        """Raises every fault at once; without faults, warns of all that was not read as typed."""
        for table in self._tables:
            table.note_unread()
        self._account_for_unread()
        if self.faults:
            raise InputError(sorted(self.faults, key=self._reading_order))
        for note in self.notes.values():
            warnings.warn(str(note), InputWarning, stacklevel=2)

    def _account_for_unread(self) -> None:
        titles = {spec.words[0]: spec.title for spec in self._absent}
        for sheet in self.unread:
            close = get_close_matches(word(sheet.name), titles, n=1, cutoff=0.8)
            close += [title for title in titles if title in word(sheet.name)]
            if close:
                self.fault(
                    sheet.place,
                    f"would not be read under this name. Call it {titles[close[0]]}, or give it "
                    "a clearly different name to leave it out.",
                )
        if self.unread:
            names = [shown(sheet.name) for sheet in self.unread]
            known = f" These would be read too: {', '.join(titles.values())}." if titles else ""
            self.note(self.source, f"unused sheets: {some(names, 20)}.{known}")

    @staticmethod
    def _reading_order(fault: Fault) -> tuple[str, int]:
        parts = re.fullmatch(r"(.*?), row (\d+).*", fault.place)
        return (parts[1], int(parts[2])) if parts else (fault.place, 0)


def _stem(name: str) -> str:
    """A sheet's name less its numbering, and less the workbook's name that downloads put first."""
    return word(name.rpartition(" - ")[2]).lstrip("0123456789").removesuffix("s")


def open_book(path: FilePath, shop: Shop | None = None) -> Book:
    """A workbook, a CSV file or a folder of CSV files."""
    return book_of(read_sheets(path), str(path), shop)


def book_of(sheets: Iterable[Sheet], source: str, shop: Shop | None) -> Book:
    """With a shop, times are read in its unit and by its clock."""
    if shop is None:
        return Book(sheets, source)
    return Book(sheets, source, unit=shop.time_unit, start=shop.start, zone=shop.time_zone)
