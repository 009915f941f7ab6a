"""Finding the table of routings: a list or a matrix, and not too large to read."""

import re
from collections.abc import Sequence

from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.extras import bearing_of
from shoptwin.formats.tables.reading.find_header_row import MATRIX, Header, find_header, lacking
from shoptwin.formats.tables.reading.parse_column_name import heading_of
from shoptwin.formats.tables.reading.questions import answer_for
from shoptwin.formats.tables.reading.rivals import number_in, sample
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Cell, Sheet, some, trimmed
from shoptwin.formats.tables.shops.specs import ORDERS, ROUTINGS
from shoptwin.shop.limits import MAX_LISTED_CHOICES, MAX_OPERATIONS

# In a matrix: this machine cannot do the step.
CANNOT = frozenset(["", "-", "--", "–", "—", "x", "×", "/", "n/a", "na", "inf", "∞", "0"])
_SEPARATORS = re.compile(r"[,;/|、，；\n]")


def routing_header(sheet: Sheet) -> Header | None:
    """None unless the sheet has the columns of routings."""
    header = find_header(sheet, ROUTINGS)
    if header and {"Job", "Step"} <= header.index.keys() and "Machine" not in header.index:
        header.matrix = _machine_columns(sheet, header)
    return header if header and (header.matrix or not lacking(ROUTINGS, header)) else None


def routing_table(book: Book) -> Table | None:
    """Takes the sheet Routings, or else one that has its columns."""
    sheet = book.sheet(ROUTINGS, fitting=lambda sheet: routing_header(sheet) is not None)
    if sheet is None:
        return None
    header = routing_header(sheet)
    if header and (cause := excess(sheet, header, catalogue=has_catalogue(book.sheets))):
        book.fault(sheet.place, cause)
        book.lacks_columns = True
        return None
    table = book.table_in(sheet, ROUTINGS, header)
    if table and table.header.matrix:
        table.headings |= {x: heading_of(table.titles[x]) for x in table.header.matrix}
        machines = some(list(table.header.matrix.values()))
        book.note(sheet.place, f"is read as a matrix of times per piece on {machines}.")
    elif table and not table.has("Step"):
        _account_for_row_order(table)
    return table


def _machine_columns(sheet: Sheet, header: Header) -> dict[int, str]:
    """Columns of times under machines' names. Other headers with numbers must not pass for such."""
    titles, rows = sheet.rows[header.row], sample(sheet, header)
    names = {
        x: re.sub(r"\s*[(\[][^(\[]*$", "", text) if heading_of(text).unit else text
        for x, cell in enumerate(titles)
        if (text := str(trimmed(cell) or "").removesuffix(".0")) and x not in header.index.values()
    }
    if MATRIX in header.mapped.values():
        return {x: name for x, name in names.items() if header.mapped.get(x) == MATRIX}
    if "Time" in header.index or "Fixed time" in header.index:
        return {}
    found = {
        x: name
        for x, name in names.items()
        if x not in header.mapped
        and not bearing_of(name)
        and all(row[x] in CANNOT or row[x][0].isdigit() for row in rows)
    }
    coded = all(re.fullmatch(r"[^\W\d]*[ _#-]?\d+", name) for name in found.values())
    choices = [sum(row[x] not in CANNOT for x in found) for row in rows]
    sparse = min(choices, default=0) < len(found) and all(
        any(row[x] in CANNOT for row in rows) for x in found
    )
    return found if len(found) > 1 and (coded or sparse) else {}


def _account_for_row_order(table: Table) -> None:
    """Without a column Step, another one that numbers the steps otherwise must not be missed."""
    for x in table.others():
        jobs: dict[Cell, list[float | None]] = {}
        job = None
        for row in table:
            job = row.cell("Job") or job
            jobs.setdefault(job, []).append(number_in(row.cell(x)))
        if (
            all(map(_count_up, jobs.values()))
            and any(steps != sorted(set(steps), key=lambda n: n or 0) for steps in jobs.values())
            and any(len(set(steps)) > 1 for steps in jobs.values())
        ):
            table.claimed.add(x)
            table.head.fault(x, f"does this number the steps? {answer_for(table, 'Step', x)}")
    remark = "has no column Step, so each row is a step, and a job's steps run in row order."
    table.book.note(table.sheet.place, remark)


def _count_up(numbers: list[float | None]) -> bool:
    """Like 1, 2, 3 or 10, 20, 25, in any order."""
    known = sorted({number for number in numbers if number is not None})
    if None in numbers or known[0] not in (0, 1, 5, 10, 100):
        return False
    return all(n % 5 == 0 for n in known) or known[-1] - known[0] == len(known) - 1


def has_catalogue(sheets: Sequence[Sheet]) -> bool:
    """Whether orders may pick from the routings, of which there can then be any number."""
    headers = (find_header(sheet, ORDERS) for sheet in sheets if routing_header(sheet) is None)
    return any(header and {"Job", "Product"} <= header.index.keys() for header in headers)


def excess(sheet: Sheet, header: Header, *, catalogue: bool) -> str | None:
    """Why the table is too large, from its bare cells, so that it is refused before it is read."""
    job_at, step_at, machine_at, worker_at = (
        header.index.get(title, -1) for title in ("Job", "Step", "Machine", "Worker")
    )
    steps: set[object] = set()
    job, choices = None, 0
    for y in range(header.row + 1, len(sheet.rows)):
        row = sheet.rows[y]
        if len(row) <= max(job_at, step_at, machine_at):
            continue
        job = row[job_at] or job
        if not catalogue and (step := row[step_at] if step_at >= 0 else row[machine_at] and y):
            steps.add((job, step))
        machines = _length(row[machine_at]) if machine_at >= 0 else len(header.matrix)
        choices += machines * (_length(row[worker_at]) if 0 <= worker_at < len(row) else 1)
        if cause := too_many(len(steps), choices):
            return cause
    return None


def _length(cell: Cell) -> int:
    if not isinstance(cell, str) or cell.isalnum():
        return 1
    return 1 + (len(_SEPARATORS.findall(cell)) or cell.strip().count(" ") * (len(cell) > 60))


def too_many(steps: int, choices: int) -> str | None:
    if steps > MAX_OPERATIONS:
        return f"the shop has {steps:,} operations or more; the limit is {MAX_OPERATIONS:,}."
    if choices > MAX_LISTED_CHOICES:
        return (
            f"lists more than {MAX_LISTED_CHOICES:,} choices of machine and worker, the limit. "
            "Say who can run a machine on a sheet Skills, and count like machines on Machines."
        )
    return None
