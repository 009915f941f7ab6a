"""The sheets of one input while they are read."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from difflib import get_close_matches

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath
from shoptwin.formats.tables.files.sources import read_sheets
from shoptwin.formats.tables.reading.find_header_row import IGNORE, Header, find_header, lacking
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.parse_column_name import key
from shoptwin.formats.tables.reading.questions import ask_about_header, ask_for_columns, note_unread
from shoptwin.formats.tables.reading.rivals import settle
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Sheet, filled_rows, shown, some, word
from shoptwin.shop.model import Shop

# A sheet by one of these names is for people to read.
_PROSE = ("readme", "about")


@dataclass(frozen=True)
class AssignedSheet(Sheet):
    """One that a mapping says is the sheet `kind`, whatever its name, or is to be ignored."""

    kind: str = ""


def assigned_kind(sheet: Sheet) -> str:
    return sheet.kind if isinstance(sheet, AssignedSheet) else ""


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
            sheet for sheet in sheets if holds_data(sheet) and assigned_kind(sheet) != IGNORE
        ]
        self.sheets = tuple(self.unread)
        self.tables: list[Table] = []
        self._absent: list[Spec] = []
        self.lacks_columns = False
        # By the sheet's name: what it was taken for, what it may be meant for, and what was found
        # of a header that lacks columns.
        self.taken_for: dict[str, Spec] = {}
        self.misnamed: dict[str, str] = {}
        self.incomplete: dict[str, Header | None] = {}

    def named(self, spec: Spec) -> list[Sheet]:
        """The unread sheets with the spec's title; failing that, with one of its synonyms."""
        for words in (spec.words[:1], spec.words):
            stems = {each.removesuffix("s") for each in words}
            if found := [sheet for sheet in self.unread if _stem(sheet) in stems]:
                return found
        return []

    def sheet(self, spec: Spec, *, fitting: Callable[[Sheet], bool] | None = None) -> Sheet | None:
        """Takes the spec's sheet; failing that, one that is `fitting` or else the only one."""
        found = self.named(spec)
        if not found and fitting:
            free = [sheet for sheet in self.unread if not assigned_kind(sheet)]
            found = free if len(free) == 1 else list(filter(fitting, free))
        if not found:
            self._absent.append(spec)
            return None
        for sheet in found:
            self.take(sheet)
            self.taken_for[sheet.name] = spec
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

        def fits(sheet: Sheet) -> bool:
            return not lacking(spec, find_header(sheet, spec))

        sheet = self.sheet(spec, fitting=fits if any_name else None)
        return self.table_in(sheet, spec) if sheet else None

    def table_in(self, sheet: Sheet, spec: Spec, header: Header | None = None) -> Table | None:
        header, ignored = header or find_header(sheet, spec), {}
        if header is None or header.fits:
            ignored = settle(header, sheet, spec) if header else {}
            if header is None or (lacking(spec, header) and not header.matrix):
                ask_for_columns(self, sheet, spec, header)
                self.lacks_columns = True
                self.incomplete[sheet.name] = header
                return None
        table = Table(self, sheet, spec, header)
        table.ignored = ignored
        ask_about_header(table)
        self.tables.append(table)
        return table

    def finish(self, remarks: Remarks) -> None:
        """Raises every fault at once; without faults, remarks on all that was not read as typed."""
        for table in self.tables:
            note_unread(table)
        self._account_for_unread()
        if self.faults:
            raise InputError(sorted(self.faults, key=self._reading_order))
        for note in self.notes.values():
            remarks.add(note)

    def _account_for_unread(self) -> None:
        titles = {spec.words[0]: spec.title for spec in self._absent}
        for sheet in self.unread:
            close = get_close_matches(word(sheet.name), titles, n=1, cutoff=0.8)
            close += [title for title in titles if title in word(sheet.name)]
            if close:
                self.misnamed[sheet.name] = titles[close[0]]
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


def holds_data(sheet: Sheet) -> bool:
    return any(filled_rows(sheet)) and word(sheet.name) not in _PROSE


def _stem(sheet: Sheet) -> str:
    """A sheet's name less its numbering, and less the workbook's name that downloads put first."""
    name = assigned_kind(sheet) or sheet.name
    return key(name.rpartition(" - ")[2]).lstrip("0123456789").removesuffix("s")


def open_book(path: FilePath, shop: Shop | None = None, *, remarks: Remarks = UNHEARD) -> Book:
    """A workbook, a CSV file or a folder of CSV files."""
    return book_of(read_sheets(path, remarks=remarks), str(path), shop)


def book_of(sheets: Iterable[Sheet], source: str, shop: Shop | None) -> Book:
    """With a shop, times are read in its unit and by its clock."""
    if shop is None:
        return Book(sheets, source)
    return Book(sheets, source, unit=shop.time_unit, start=shop.start, zone=shop.time_zone)
