"""Which column of a planner's table became what."""

import textwrap

from shoptwin.formats.tables.reading.find_header_row import IGNORE, MATRIX
from shoptwin.formats.tables.shops.account import ColumnAccount, TableAccount
from shoptwin.reporting.content.cells import Table, table_of
from shoptwin.shop.display import count

_IN_PLAIN_WORDS = {
    IGNORE: "Not read",
    MATRIX: "One machine's times",
    "Fixed time": "Fixed time (per lot)",
    "Priority (low first)": "Priority, lowest is urgent",
    "Priority (high first)": "Priority, highest is urgent",
}


def target_name(target: str) -> str:
    """What a list calls one of a mapping's words."""
    return _IN_PLAIN_WORDS.get(target, target)


def account_title(account: TableAccount) -> str:
    kind = f" as {account.kind}" if account.sheet != account.kind else ""
    system = f", in the words of {account.system}" if account.system else ""
    return f"{account.sheet}: {count(account.rows, 'row')} read{kind}{system}"


def account_table(account: TableAccount) -> Table:
    """Of the lesser sheets, only the columns that are not simply what their headers say."""
    whole = account.kind in ("Routings", "Orders")
    return table_of(
        {
            "Column": f"{column.letter} {column.header}",
            "Read as": read_as(column),
            "Values": textwrap.shorten("; ".join(column.samples), 48, placeholder=" …"),
        }
        for column in account.columns
        if column.samples and (whole or read_as(column) != column.header)
    )


def read_as(column: ColumnAccount) -> str:
    if column.became is None:
        return f"Not read: the plan ignores {column.ignores}" if column.ignores else "Not read"
    unit = column.unit and ("each row's unit" if column.unit == "by row" else column.unit)
    return ", ".join(filter(None, (column.became, unit and f"in {unit}", column.basis)))
