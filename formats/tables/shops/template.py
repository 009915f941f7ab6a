"""The template: a small made-up shop that shows every main sheet in use, and explains itself."""

from datetime import date, datetime

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.tables.files.targets import target_kind
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.sheet import Cell, Grid, Sheet
from shoptwin.formats.tables.shops import specs
from shoptwin.formats.tables.shops.read import read_shop
from shoptwin.formats.tables.shops.store import write_whole
from shoptwin.formats.tables.shops.write import all_sheets
from shoptwin.shop.model import Disturbances, Rules, Shop

# Beside the usual columns, those that most shops come to need. Sheet Read me names the rest.
_HEADERS: dict[str, list[Cell]] = {
    "Routings": [
        *("Job", "Step", "Step name", "Machine", "Time", "Set-up", "Attended", "Wait", "Worker"),
        *("Pausable", "Outside", "Tool"),
    ],
    "Orders": [
        *("Job", "Name", "Product", "Quantity", "Transfer lot", "Release", "Due", "Family"),
        *("After", "Weight"),
    ],
    "Machines": ["Machine", "Name", "Buffer", "Shifts", "MTBF", "Repair", "Count"],
}
_ROWS: dict[str, Grid] = {
    "Routings": [
        ["Shaft", 10, "Sawing", "Saw", 1.5, 5],
        ["Shaft", 20, "Turning", "Lathe1/Lathe2", "6/4.5", 10],
        ["Shaft", 30, "Milling", "Mill", 3, 15, 5],
        ["Flange", 10, "Sawing", "Saw", 2, 5],
        ["Flange", 20, "Turning", "Lathe1", 5, 10],
        ["Flange", 20, "Turning", "Lathe2", 4, 15],
        ["Flange", 30, "Painting", "Paint", 2.5, None, None, 30, None, "no"],
        ["Bracket", 10, "Milling", "Mill", 6, 15],
        ["Bracket", 10, "Milling", "Mill", 5, 15, None, None, "W3"],
        ["Bracket", 20, "Painting", "Paint", 2, None, None, 30, None, "no"],
    ],
    "Orders": [
        ["1001", "Drive shaft", "Shaft", 20, 10, None, datetime(2026, 11, 2, 14), "Round"],
        ["1002", "Pump flange", "Flange", 24, 12, None, datetime(2026, 11, 2, 14), "Disc"],
        ["1003", "Wall bracket", "Bracket", 15, None, None, datetime(2026, 11, 2, 12), "Flat"],
        [
            *("1004", "Spare shaft", "Shaft", 10, None),
            *(datetime(2026, 11, 2, 8), datetime(2026, 11, 2, 18), "Round", None, 3),
        ],
    ],
    "Machines": [
        ["Saw", "Band saw", None, None, None, None],
        ["Lathe1", "Manual lathe", None, None, None, None],
        ["Lathe2", "CNC lathe", None, None, 1200, 45],
        ["Mill", "CNC mill", None, None, None, None],
        ["Paint", "Paint booth", 3, "Early, Late", None, None],
    ],
    "Skills": [
        ["W1", "Turner", "Saw, Lathe1, Lathe2", "Early"],
        ["W2", "Painter", "Saw, Lathe1, Paint", "Early"],
        ["W3", "Miller", "Lathe2, Mill", "Early"],
        ["W4", "All-rounder", "Saw, Lathe1, Lathe2, Mill, Paint", "Late"],
    ],
    "Shifts": [
        ["Early", "Mon-Fri", "06:00", "14:00", "09:00-09:15, 11:30-12:00"],
        ["Late", "Mon-Fri", "14:00", "22:00", "18:00-18:30"],
    ],
    "Set-ups": [
        ["Lathe1/Lathe2", specs.ANY, "Round", 15],
        ["Lathe1/Lathe2", specs.ANY, "Disc", 15],
        ["Lathe1/Lathe2", "Round", "Disc", 25],
        [specs.ANY, specs.ANY, "Flat", 10],
    ],
    "Unavailable": [["Lathe1", None, datetime(2026, 11, 2, 6), datetime(2026, 11, 2, 7, 30)]],
    "Holidays": [[date(2026, 12, 25)]],
}
_TRAVEL: Grid = [
    ["From \\ To", "Store", "Saw", "Lathe1", "Lathe2", "Mill", "Paint"],
    ["Store", 0, 2, 4, 4, 5, 7],
    ["Saw", 2, 0, 2, 3, 4, 6],
    ["Lathe1", 4, 2, 0, 1, 3, 4],
    ["Lathe2", 4, 3, 1, 0, 2, 4],
    ["Mill", 5, 4, 3, 2, 0, 3],
    ["Paint", 7, 6, 4, 4, 3, 0],
]
_SETTINGS = Shop(
    machines=(),
    jobs=(),
    name="Example shop",
    description="Made-up data. Replace it with your own.",
    time_unit="min",
    start=datetime(2026, 11, 2, 6),
    agvs=2,
    rules=Rules(min_rest=10, load_time=0.5, unload_time=0.5, handover=True),
    objective="tardiness",
    disturbances=Disturbances(processing_variation=0.1),
)
_ADD = " (add it if needed)"
_GUIDE: Grid = [
    ["Topic", "What to know"],
    ["This file", "A small made-up shop. Replace the rows with your own, and keep the headers."],
    ["Then", "shoptwin check FILE lists every fault with its cell. shoptwin solve FILE plans."],
    [
        "The least",
        "Job, Step, Machine and Time on sheet Routings are a shop. All else is optional.",
    ],
    ["Not needed?", "Delete the sheet, column or rows. Columns of your own do no harm."],
    ["Times", "Plain numbers are in the Time unit on Settings. 1:30 and 45 s work too."],
    ["Dates", "Write them as 2026-11-07 14:30, or use the spreadsheet's own dates."],
]


def write_template(path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    """To an .xlsx workbook, or to a folder of CSV files."""
    if target_kind(path) == "csv":
        raise refusal(path, "the template has several sheets. Name an .xlsx file or a folder.")
    blank = all_sheets(_SETTINGS) | {name: [header] for name, header in _HEADERS.items()}
    sheets = {
        name: _TRAVEL if name == specs.TRAVEL.title else _padded(rows + _ROWS.get(name, []))
        for name, rows in blank.items()
        if name in (*_ROWS, specs.TRAVEL.title, specs.SETTINGS.title)
    }
    shop = read_shop(
        Book([Sheet(name, name, rows) for name, rows in sheets.items()], "template"),
        remarks=remarks,
    )
    write_whole(shop, {"Read me": _guide(sheets)} | sheets, path)


def _padded(rows: Grid) -> Grid:
    return [row + [None] * (len(rows[0]) - len(row)) for row in rows]


def _guide(sheets: dict[str, Grid]) -> Grid:
    rows = [*_GUIDE]
    for spec in specs.MAIN + specs.EXTRA:
        present = spec.title in sheets
        rows += [
            [None, None],
            [f"Sheet {spec.title}" + _ADD * (not present), spec.help],
        ]
        titles = sheets[spec.title][0] if present else spec.column
        borrowed = specs.ORDER_COLUMNS if spec is specs.ROUTINGS else ()
        rows += (
            [f"    {column.title}" + _ADD * (column.title not in titles), column.help]
            for column in spec.columns
            if (column.title in titles or (column.rare and column not in borrowed))
            and (column.help or not present)
        )
    return rows
