"""Each column of a sheet as it was read, and what else it could be read as."""

from collections import Counter
from dataclasses import dataclass

from shoptwin.formats.tables.reading.find_header_row import IGNORE, MATRIX, with_letter
from shoptwin.formats.tables.reading.parse_column_name import Basis, Heading
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import column_letter, header_key
from shoptwin.formats.tables.shops.account import ColumnAccount, columns_of, samples_of
from shoptwin.formats.tables.shops.specs import ROUTINGS

BASES = (
    *(Basis("piece", pieces) for pieces in (1, 10, 100, 1000)),
    *(Basis("lot"), Basis("order"), Basis("rate")),
)
_PRIORITIES = ("Priority (low first)", "Priority (high first)")


@dataclass(frozen=True)
class ColumnReading:
    """`name` is how a mapping speaks of it; a column without a header has none.

    `target` is one of `targets_of` its sheet, or None while a question about it is open, and for
    a machine's column of ticks. `stated` has the unit and basis that its header or an answer gave.
    """

    account: ColumnAccount
    name: str
    target: str | None
    stated: Heading

    @property
    def takes_unit(self) -> bool:
        return self.target in TIMED_BY_ROW and self.account.unit != "by row"

    @property
    def takes_basis(self) -> bool:
        return self.target == "Time" and self.account.basis is not None


def targets_of(spec: Spec) -> list[str]:
    """What a column of this sheet can be read as."""
    targets = [IGNORE]
    for title in spec.column:
        targets.append(title)
        if title == "Priority":
            targets += _PRIORITIES
    targets += [f"{title} unit" for title in spec.column if title in TIMED_BY_ROW]
    return [*targets, MATRIX] if spec is ROUTINGS else targets


def time_target(title: str, unit: str | None, basis: Basis | None) -> str:
    """In a mapping's words, like "Time (h per 100 pieces)"."""
    if basis and basis.kind == "rate":
        return f"{title} (pieces per {unit or 'h'})"
    per = "total" if basis and basis.kind == "order" else str(basis or "")
    said = " ".join(filter(None, (unit, per)))
    return f"{title} ({said})" if said else title


def column_readings(table: Table) -> tuple[ColumnReading, ...]:
    accounts = {account.letter: account for account in columns_of(table)}
    twins = Counter(map(header_key, table.titles))
    readings = []
    for x in range(max(len(row.cells) for row in (table.head, *table))):
        letter, header = column_letter(x), table.full_title(x)
        account = accounts.get(letter)
        if account or header:
            name = with_letter(header, x) if header and twins[header_key(header)] > 1 else header
            target = _target(table, x) if account else None
            unknown = ColumnAccount(letter, header, None, None, None, None, samples_of(table, x))
            readings.append(ColumnReading(account or unknown, name, target, table.heading(x)))
    return tuple(readings)


def _target(table: Table, x: int) -> str:
    answer = table.header.mapped.get(x, "")
    if x in table.header.matrix:
        return MATRIX
    if answer in (MATRIX, *_PRIORITIES) or answer.endswith(" unit"):
        return answer
    read = {at: title for title, at in table.index.items() if at in table.claimed}
    owners = [read[owner] for owner, at in table.unit_columns.items() if at == x]
    if owners:
        return "Time unit" if "Time" in owners else f"{owners[0]} unit"
    return read.get(x, IGNORE)
