"""Writing a workbook that is easy to read, to print and to go on typing in."""

import io
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from shoptwin.formats.tables.files.csv_file import cell_text
from shoptwin.formats.tables.files.look import Look
from shoptwin.formats.tables.sheet import Cell, Grid, column_letter

_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "num_format": "@"}
# All to the left: a number on the right would run into the text of the next column.
_CELL = {"align": "left", "valign": "top"}
_WIDEST = 70
_LINE_HEIGHT = 15
_MOST_PAGE_BREAKS = 1000


def workbook_bytes(sheets: dict[str, Grid], looks: Mapping[str, Look]) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        writer = _Writer(workbook)
        for name, rows in sheets.items():
            writer.sheet(name, rows, looks.get(name, Look()))
    return content.getvalue()


class _Writer:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.formats: dict[tuple[Any, ...], Any] = {}

    def format(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self.formats:
            self.formats[key] = self.workbook.add_format(properties)
        return self.formats[key]

    def sheet(self, name: str, rows: Grid, look: Look) -> None:
        sheet = self.workbook.add_worksheet(name)
        as_text = [self._column(sheet, x, rows, look) for x in range(len(rows[0]))]
        breaks = []
        shown = rows[0].index(look.hidden) if look.hidden in rows[0] else None
        for y, row in enumerate(rows[1:], start=1):
            ruled = look.grouped and y > 1 and row[0] != rows[y - 1][0]
            breaks += [y] * ruled
            for x, cell in enumerate(row):
                self._cell(sheet, y, x, cell, as_text[x], ruled)
            # Not every spreadsheet makes room for wrapped text by itself.
            longest = max((len(cell) for cell in row[:shown] if isinstance(cell, str)), default=0)
            if longest > _WIDEST:
                sheet.set_row(y, min(400, _LINE_HEIGHT * (1 + longest // (_WIDEST - 5))))
        sheet.freeze_panes(1, 0)
        sheet.ignore_errors({"number_stored_as_text": f"A:{column_letter(len(as_text) - 1)}"})
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_footer("&L&A&R&P / &N")
        if look.grouped:
            sheet.autofilter(0, 0, len(rows) - 1, len(as_text) - 1)
            sheet.set_h_pagebreaks(breaks[:_MOST_PAGE_BREAKS])

    def _column(self, sheet: Any, x: int, rows: Grid, look: Look) -> bool:
        """Lays out a column and its header; whether it is formatted as text."""
        title = str(rows[0][x])
        column = look.spec.column.get(title.partition(" (")[0]) if look.spec else None
        as_text = not column.numeric if column else x == 0
        width = max(_width(row[x]) for row in rows[:500] if x < len(row))
        sheet.set_column(
            x,
            x,
            min(_WIDEST, max(7, width, len(title) + 2) + 2),
            self.format(**_CELL, num_format="@" if as_text else "General"),
            {"hidden": title == look.hidden},
        )
        sheet.write_string(0, x, _writable(title), self.format(**_HEADER))
        if column and column.help:
            sheet.write_comment(0, x, column.help, {"width": 300, "height": 110})
        return as_text

    def _cell(self, sheet: Any, y: int, x: int, cell: Cell, as_text: bool, ruled: bool) -> None:
        style: dict[str, Any] = {**_CELL, "top": int(ruled)}
        if as_text:
            style["num_format"] = "@"
        if cell is None or cell == "":
            if ruled:
                sheet.write_blank(y, x, None, self.format(**style))
        elif isinstance(cell, int | float) and float(f"{cell:.15g}") == cell:
            sheet.write_number(y, x, cell, self.format(**style))
        elif isinstance(cell, date) and (pattern := _date_format(cell)):
            sheet.write_datetime(y, x, cell, self.format(**style | {"num_format": pattern}))
        else:
            # Always as a string, so that "=A1" or a link stays what it was.
            text = _writable(cell_text(cell))
            sheet.write_string(y, x, text, self.format(**style, text_wrap=len(text) > _WIDEST))


def _date_format(day: date) -> str | None:
    """None where the workbook's own dates would lose something, and text serves better."""
    if day.year <= 1900:
        return None
    if not isinstance(day, datetime):
        return "ddd yyyy-mm-dd"
    # As a number, midnight cannot be told from a bare date typed into a cell that shows times.
    if day.microsecond or not (day.hour or day.minute or day.second):
        return None
    return "ddd yyyy-mm-dd hh:mm:ss" if day.second else "ddd yyyy-mm-dd hh:mm"


def _width(cell: Cell) -> int:
    return len(cell_text(cell)) + 4 * isinstance(cell, date)


def _writable(text: str) -> str:
    # XlsxWriter takes text between <r> and </r> for its own markup, and writes it unescaped.
    guard = "\u200b" if text.startswith("<r>") else ""
    return guard + text.encode(errors="replace").decode()
