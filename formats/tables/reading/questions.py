"""What a table's header leaves open, and what is said of the columns that nobody read."""

from difflib import get_close_matches

from shoptwin.formats.tables.reading.advice import column_flag
from shoptwin.formats.tables.reading.extras import bearing_of
from shoptwin.formats.tables.reading.find_header_row import IGNORE, Header, lacking
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.row import DASHES
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Sheet, column_letter, filled_rows, shown, some

_NOTHING = (0, "0", "0.0", "0,0", "0.00", "0,00", False, *DASHES)


def columns_to_ask_for(spec: Spec, header: Header | None) -> list[str]:
    """Not Step, which a table with a column Machine can do without."""
    return [t for t in lacking(spec, header) if not spec.column[t].unless or t == "Time"]


def ask_for_columns(book: Ledger, sheet: Sheet, spec: Spec, header: Header | None) -> None:
    """The fault of a header that lacks required columns, with the headers that it has."""
    titles = columns_to_ask_for(spec, header)
    y, cells = (header.row, sheet.rows[header.row]) if header else next(filled_rows(sheet))
    taken = header.index.values() if header else ()
    found = [str(cell).strip() for cell in cells if str(cell or "").strip()]
    others = [str(c).strip() for x, c in enumerate(cells) if c and x not in taken]
    causes = []
    for title in titles or list(spec.column):
        near = _close(title, others, 0.7)
        causes.append(f"has no column {title}." + (f" Is it {shown(near)}?" if near else ""))
    causes[-1] += f" Its headers are {some([shown(text) for text in found], 40)}."
    if book.takes_mapping and titles:
        theirs = _close(titles[0], others, 0.7) or "YOUR HEADER"
        causes[-1] += f" Say which is which, as in {column_flag(titles[0], theirs)}."
    for cause in causes:
        book.fault(f"{sheet.place}, row {y + 1}", cause)


def _close(word: str, known: list[str], cutoff: float) -> str | None:
    by_lower = {name.lower(): name for name in known}
    return next((by_lower[n] for n in get_close_matches(word.lower(), by_lower, 1, cutoff)), None)


def ask_about_header(table: Table) -> None:
    for title, x in table.index.items():
        fit = table.header.fit(title)
        if fit and fit.doubt and title != "Priority" and table.values(x):
            timed = table.spec.column[title].piece_time and fit.heading.basis is None
            meant = f"{title} ({fit.heading.unit or 'min'} per piece)" if timed else title
            answer = answer_for(table, meant, x)
            table.head.fault(x, f'what does "{fit.doubt}" mean for {title}? {answer}')
    for x, title in table.header.rivals.items():
        other = table.index[title]
        if any(row.cell(x) not in (None, row.cell(other)) for row in table):
            table.claimed.add(x)
            table.head.fault(
                x,
                f"this and column {column_letter(other)} ({table.title(other)}) could both be "
                f"{title}. {answer_for(table, title, x)}",
            )


def answer_for(table: Table, target: str, x: int) -> str:
    if not table.book.takes_mapping:
        return f"Call only the right column {target}."
    header = table.full_title(x)
    return (
        f"Say what the column holds, as in {column_flag(target, header)}, or leave it out with "
        f"{column_flag(IGNORE, header)}."
    )


def unread_columns(table: Table) -> dict[int, str | None]:
    """Each with what the plan therefore ignores; None for a harmless extra."""
    filled = {x for row in table for x, cell in enumerate(row.cells) if cell is not None}
    unread = {}
    for x in sorted((filled | set(table.others())) - table.claimed):
        telling = table.book.takes_mapping and any(c not in _NOTHING for c in table.values(x))
        bearing = table.ignored[x] if x in table.ignored else bearing_of(table.full_title(x))
        unread[x] = bearing if telling else None
    return unread


def note_unread(table: Table) -> None:
    """Tells of hidden rows, and of columns that nobody has read."""
    book, place = table.book, table.sheet.place
    if hidden := [str(row.number) for row in table if row.number - 1 in table.sheet.hidden_rows]:
        book.note(place, f"hidden rows are read too: {some(hidden)}.")
    absent = [title for title in table.spec.column if not table.has(title)]
    names: list[str] = []
    hints: list[str] = []
    for x, bearing in unread_columns(table).items():
        near = _close(table.title(x), absent, 0.8) if len(names) < 20 else None
        if bearing:
            flag = column_flag(near or "COLUMN", table.full_title(x))
            book.note(
                table.head.place(x),
                f"is not read, so the plan ignores {bearing}. To read it as one of shoptwin's "
                f"columns, add {flag}.",
            )
        else:
            names.append(shown(table.title(x)) if table.title(x) else column_letter(x))
            hints += [f' Did you mean "{near}"?'] if near else []
    if names:
        book.note(place, f"unused columns: {some(names, 20)}.{''.join(dict.fromkeys(hints))}")
