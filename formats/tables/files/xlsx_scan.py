"""What calamine does not tell about a workbook: its size, error cells, unsaved formulas, formats.

Calamine reads an error or a formula without a result as an empty cell, and allocates the whole
rectangle up to a sheet's last cell, so the XML is streamed through once before it is called.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from shoptwin.formats.tables.sheet import Unreadable

Attributes = dict[str, str]
_UNSAVED = Unreadable(
    "holds a formula whose result was never saved. Open the workbook in a spreadsheet program, "
    "recalculate and save it, or type the value."
)
_ADDRESS = re.compile(r"([A-Za-z]{1,3})(\d+)")


@dataclass
class Scan:
    """Rows and columns count from 0.

    `widths` is for numbers shown with leading zeros, `timed` for dates shown with a clock time.
    """

    height: int = 0
    width: int = 0
    unreadable: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    widths: dict[tuple[int, int], int] = field(default_factory=dict)
    timed: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    from_1904: bool = False


def scan_workbook(archive: ZipFile) -> dict[str, Scan]:
    """A scan of each worksheet, by name."""
    book = _elements(archive, "xl/workbook.xml")
    targets = {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
        for tag, link in _elements(archive, "xl/_rels/workbook.xml.rels")
        if tag == "Relationship" and link.get("Type", "").endswith("/worksheet")
    }
    # Programs that cannot calculate store 0 for each formula, and ask Excel to recalculate.
    uncalculated = any(_on(attributes, "fullCalcOnLoad") for _, attributes in book)
    formats = _number_formats(archive)
    scans = {}
    for tag, attributes in book:
        link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
        if tag == "sheet" and link in targets:
            scanner = _Scanner(formats, uncalculated)
            # Each part is read once, however many sheets claim it.
            _parse(archive, targets.pop(link), scanner.start, scanner.end, scanner.text)
            scanner.scan.from_1904 = any(_on(each, "date1904") for _, each in book)
            scans[attributes["name"]] = scanner.scan
    return scans


def _on(attributes: Attributes, name: str) -> bool:
    return attributes.get(name) in ("1", "true")


def _parse(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    with archive.open(part) as file:
        parser.ParseFile(file)


def _elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _parse(archive, part, lambda tag, values: found.append((tag.rpartition(":")[2], values)))
    return found


def _number_formats(archive: ZipFile) -> dict[str, str]:
    """The number format of each cell style, as far as it matters here."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    codes = {"20": "h:mm", "21": "h:mm:ss", "22": "m/d/yy h:mm"}
    styles: list[str] = []
    for tag, attributes in _elements(archive, "xl/styles.xml"):
        if tag == "numFmt":
            codes.setdefault(attributes["numFmtId"], attributes.get("formatCode", ""))
        elif tag == "cellXfs":
            styles.clear()
        elif tag == "xf":
            styles.append(attributes.get("numFmtId", ""))
    return {str(i): codes[style] for i, style in enumerate(styles) if style in codes}


class _Scanner:
    def __init__(self, formats: dict[str, str], uncalculated: bool) -> None:
        self.scan = Scan()
        self._uncalculated = uncalculated
        self._padding = {s: len(code) for s, code in formats.items() if re.fullmatch("00+", code)}
        self._timed = {s for s, code in formats.items() if "h:m" in code.lower()}
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._value: str | None = None
        self._formula = self._in_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, False
            self._move(attributes.get("r", ""))
        elif tag in ("v", "is"):
            self._value, self._in_value = "", True
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _on(attributes, "hidden"):
                self.scan.hidden_rows.add(self._row)

    def _move(self, address: str) -> None:
        if not (parts := _ADDRESS.fullmatch(address)):
            self._column += 1
            return
        column = 0
        for letter in parts[1].upper():
            column = column * 26 + ord(letter) - ord("A") + 1
        self._row, self._column = int(parts[2]) - 1, column - 1

    def text(self, text: str) -> None:
        if self._in_value and not self._value:
            self._value = text

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("v", "is"):
            self._in_value = False
        elif tag == "c" and (self._formula or self._value is not None):
            self._note_cell()

    def _note_cell(self) -> None:
        scan, at, kind = self.scan, (self._row, self._column), self._cell.get("t")
        scan.height, scan.width = max(scan.height, at[0] + 1), max(scan.width, at[1] + 1)
        has_result = bool(self._value) or (self._value == "" and kind == "str")
        if kind == "e":
            scan.unreadable[at] = Unreadable(f"shows the error {self._value}.")
        elif self._formula and (not has_result or (self._uncalculated and self._value == "0")):
            scan.unreadable[at] = _UNSAVED
        elif self._cell.get("s") in self._padding:
            scan.widths[at] = self._padding[self._cell["s"]]
        elif self._cell.get("s") in self._timed:
            scan.timed.add(at)
