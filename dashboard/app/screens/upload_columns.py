"""The columns of an uploaded sheet, each with its first values and the lists that correct it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st
from markupsafe import Markup

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import show
from shoptwin.dashboard.upload_review import UploadReview
from shoptwin.formats.tables.reading.find_header_row import IGNORE
from shoptwin.formats.tables.reading.parse_column_name import Basis
from shoptwin.formats.tables.review.answers import column_is, sheet_is, time_is
from shoptwin.formats.tables.review.columns import BASES, ColumnReading, targets_of
from shoptwin.formats.tables.review.trial import SheetReading
from shoptwin.formats.tables.shops.mapped import KINDS
from shoptwin.reporting.content.columns_read import read_as, target_name
from shoptwin.reporting.markup import hint, paragraph, strong
from shoptwin.shop.display import count

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_WIDTHS = (4, 5, 4, 6)
# Hundreds of lists would make the browser slow.
_COLUMNS_A_PAGE = 30


def drop_down(
    label: str,
    options: Sequence[str],
    value: str | None,
    on_choice: Callable[[str], None],
    name: Callable[[str], str] = str,
    *,
    key: str = "",
    **look: Any,
) -> None:
    """Shows `value` whatever was chosen last, as one answer can change how others are read."""
    key = f"upload {label} {key}"

    def chosen() -> None:
        if (choice := st.session_state[key]) is not None:
            with session.reading("That answer cannot be used."):
                on_choice(choice)

    st.session_state[key] = value if value in options else None
    st.selectbox(label, options, format_func=name, key=key, on_change=chosen, **look)


def show_sheets(review: UploadReview) -> None:
    sheet = _choose_sheet(review) if len(review.trial.sheets) > 1 else review.trial.sheets[0]
    if not sheet.columns:
        if sheet.spec:
            show(hint("This sheet has no columns to choose, or none yet."))
        else:
            show(hint(f"This sheet is not read. Its headers: {', '.join(sorted(sheet.headers))}."))
        return
    columns = _choose_page(sheet)
    system = f", from {sheet.system}" if sheet.system else ""
    titles = ("Your column", f"Values ({count(sheet.rows, 'row')}{system})", "Read as")
    with st.container(gap="xxsmall"):
        for place, text in zip(st.columns(_WIDTHS), titles, strict=False):
            with place:
                show(hint(text))
        for column in columns:
            _show_column(review, sheet, column)


def _choose_sheet(review: UploadReview) -> SheetReading:
    sheets = {sheet.name: sheet for sheet in review.trial.sheets}
    if review.shown not in sheets:
        review.shown = next(iter(sheets))
    sheet = sheets[review.shown]
    with st.container(horizontal=True):
        drop_down(
            f"Sheet ({len(sheets)} in all)",
            list(sheets),
            sheet.name,
            lambda name: setattr(review, "shown", name),
            lambda name: name if sheets[name].spec else f"{name} (not read)",
            width=280,
        )
        drop_down(
            "The sheet is read as",
            KINDS,
            sheet.kind,
            lambda kind: review.answer(sheet_is(sheet.name, kind)),
            target_name,
            width=220,
        )
    return sheet


def _choose_page(sheet: SheetReading) -> Sequence[ColumnReading]:
    starts = range(0, len(sheet.columns), _COLUMNS_A_PAGE)
    pages = [sheet.columns[first : first + _COLUMNS_A_PAGE] for first in starts]
    named = {f"{page[0].account.letter} to {page[-1].account.letter}": page for page in pages}
    return named[st.selectbox("Columns", named, width=220)] if len(pages) > 1 else pages[0]


def _show_column(review: UploadReview, sheet: SheetReading, column: ColumnReading) -> None:
    assert sheet.spec
    account, letter = column.account, column.account.letter

    def retarget(target: str) -> None:
        if (column.target, target) == ("Fixed time", "Time"):
            # Or a header that says "per lot" would make a Fixed time of it again.
            review.answer(time_is(sheet.name, column.name, target, basis=Basis("piece")))
        else:
            review.answer(column_is(sheet.name, column.name, target))

    header, values, read, more = st.columns(_WIDTHS, vertical_alignment="center")
    with header:
        show(paragraph(Markup("{} &nbsp;{}").format(letter, strong(account.header))))
    with values:
        show(hint("; ".join(account.samples) or "(empty)"))
    with read:
        drop_down(
            f"Column {letter} is read as",
            targets_of(sheet.spec),
            column.target,
            retarget,
            target_name,
            label_visibility="collapsed",
            placeholder="Choose" if review.trial.faults else "As its header says",
            disabled=not column.name,
        )
    with more, st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        _show_details(review, sheet, column)


def _show_details(review: UploadReview, sheet: SheetReading, column: ColumnReading) -> None:
    """A time's unit and basis, or else what there is to say of the column."""
    account, said = column.account, partial(time_is, sheet.name, column.name, column.target or "")
    if column.takes_unit:
        drop_down(
            f"Unit of column {account.letter}",
            list(UNIT_NAMES),
            account.unit,
            lambda unit: review.answer(said(unit=unit)),
            UNIT_NAMES.__getitem__,
            label_visibility="collapsed",
            placeholder="No unit",
            width=120,
        )
    if column.takes_basis:
        bases = {account.basis or "": column.stated.basis} | {str(basis): basis for basis in BASES}
        drop_down(
            f"Basis of column {account.letter}",
            list(bases),
            account.basis,
            lambda basis: review.answer(said(basis=bases[basis])),
            label_visibility="collapsed",
            width=190,
        )
    if not (column.takes_unit or column.takes_basis):
        show(_remark(column))


def _remark(column: ColumnReading) -> str:
    account = column.account
    if not column.name:
        return hint("To have it read, give it a header in the file.")
    if account.ignores:
        return hint(strong(f"The plan ignores {account.ignores}.", "bad"))
    target = column.target or IGNORE
    says_more = target != IGNORE and not target.startswith(read_as(account))
    return hint(read_as(account)) if says_more else ""
