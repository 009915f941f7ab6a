"""Small pieces that every page uses.

Streamlit reads labels and messages as Markdown, and turns even escaped text into emoji, arrows and
links. So users' text never goes into them, only into `show`, charts and the options of a list.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from time import monotonic_ns
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from shoptwin.base.errors import InputError, ShoptwinError
from shoptwin.dashboard.grids import as_text, from_text, in_their_places, row_numbers
from shoptwin.dashboard.transfer import Upload
from shoptwin.formats.tables.sheet import Grid
from shoptwin.reporting import markup
from shoptwin.reporting.content import periods
from shoptwin.reporting.content.cells import Table
from shoptwin.reporting.figures.bars import GROUP_NAMES, Group
from shoptwin.reporting.theme import CHART_CONFIG
from shoptwin.reporting.wording import with_unit
from shoptwin.shop.display import as_time, to_datetime
from shoptwin.shop.model import Period, Shop

_MOST_FAULTS = 500
_MOST_BARS = 4000
_MOST_ROWS = 250
_ROW = "Row number"


def show(*blocks: str) -> None:
    for block in filter(None, blocks):
        st.html(str(markup.joined([block])))


def heading(title: str, hint: str = "") -> None:
    show(markup.section(title, markup.hint(hint) if hint else ""))


def long_table(content: Table, title: str, hint: str = "") -> None:
    """A table of orders under its heading. Thousands come a part at a time, with a search."""
    rows = content.rows
    if len(rows) <= _MOST_ROWS:
        heading(title, hint)
        show(markup.table_block(content))
        return
    top, find, part = st.columns([4, 2, 2], vertical_alignment="bottom")
    with top:
        heading(title, hint)
    sought = find.text_input(
        f"Find in {title}", placeholder="Find an order", label_visibility="collapsed"
    )
    rows = [row for row in rows if sought.strip().casefold() in str(row[0]).casefold()]
    total = len(rows)
    first = part.selectbox(
        f"Rows of {title}",
        range(0, total, _MOST_ROWS),
        format_func=lambda i: f"{i + 1:,} to {min(total, i + _MOST_ROWS):,} of {total:,}",
        label_visibility="collapsed",
    )
    if first is None:
        show(markup.notice(f'No order here has "{sought}" in its name.'))
    else:
        show(markup.table_block(Table(content.header, rows[first : first + _MOST_ROWS])))


def chart(figure: go.Figure, key: str, *, tools: bool = False, **options: Any) -> Any:
    config = {**CHART_CONFIG, "displayModeBar": "hover" if tools else False}
    return st.plotly_chart(figure, theme=None, key=key, config=config, **options)


def scroll_to_top() -> None:
    """The number makes the script differ from its last run, so that the browser runs it again."""
    script = "document.querySelector('[data-testid=\"stMain\"]').scrollTo(0, 0)"
    with st.container(key="unseen"):
        st.html(f"<script>{script} // {monotonic_ns()}</script>", unsafe_allow_javascript=True)


def fault_notice(error: ShoptwinError, lead: str) -> str:
    faults = list(map(str, error.faults)) if isinstance(error, InputError) else [str(error)]
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"And {len(faults) - _MOST_FAULTS:,} more."]
    return markup.notice(lead, faults, "bad")


@contextmanager
def faults_shown(lead: str) -> Iterator[None]:
    """Shows what a user got wrong, and lets the rest of the page go on."""
    try:
        yield
    except ShoptwinError as error:
        show(fault_notice(error, lead))


def search_seconds(key: str, label: str = "Search for (seconds)", default: int = 30) -> int:
    hint = "A longer search finds better schedules. You can stop it early and keep what it has."
    return st.number_input(label, 1, 86_400, default, key=key, help=hint)


def moment_input(shop: Shop, label: str, time: float | None, key: str) -> float | None:
    """Not for a form: a time that the clocks skip raises before the form's button is drawn."""
    return time_of(shop, moment_field(shop, label, time, key))


def time_of(shop: Shop, typed: float | datetime | None) -> float | None:
    return None if typed is None else as_time(shop, typed)


def moment_field(shop: Shop, label: str, time: float | None, key: str) -> float | datetime | None:
    """A date and clock time where the shop has a start date, otherwise a number."""
    if shop.start is None:
        value = None if time is None else float(time)
        return st.number_input(with_unit(shop, label), 0.0, None, value, 10.0, "%g", key=key)
    date = None if time is None else to_datetime(shop, time)
    return st.datetime_input(label, date, shop.start, key=key, format="YYYY-MM-DD")


def edited_grid(grid: Grid, key: str, choices: Mapping[str, Sequence[str]] | None = None) -> Grid:
    """`choices` gives the words that a column may hold."""
    # Late, as the first page should not wait for it.
    import pandas as pd

    header, rows = as_text(grid)
    lists = {
        title: st.column_config.SelectboxColumn(options=words)
        for title, words in (choices or {}).items()
    }
    frame = pd.DataFrame(rows, columns=header, dtype="string")
    frame.insert(0, _ROW, row_numbers(len(rows)))
    added = f"Rows that you add count from {row_numbers(len(rows)).stop}."
    lists[_ROW] = st.column_config.NumberColumn("Row", disabled=True, width=50, help=added)
    edited = st.data_editor(
        frame, num_rows="dynamic", hide_index=True, key=key, placeholder="", column_config=lists
    )
    cells = edited.drop(columns=_ROW).itertuples(index=False)
    return from_text(grid, in_their_places(len(rows), edited[_ROW], cells))


def uploads(label: str, key: str, on_upload: Callable[[list[Upload]], None]) -> None:
    """Hands each upload over once, and is then empty for the next."""
    turn = st.session_state.setdefault(f"{key} turn", 0)
    files = st.file_uploader(label, accept_multiple_files=True, key=f"{key} {turn}")
    if files:
        st.session_state[f"{key} turn"] += 1
        on_upload([Upload(file.name, file.getvalue()) for file in files])
        st.rerun()


def period_input(shop: Shop, label: str, whole: Period, bars: Sequence[Period]) -> Period:
    """The whole plan, a week or a day. Where the `bars` would be a blur, a part comes first."""
    weeks, days = periods.weeks(shop, whole), periods.days(shop, whole)
    parts = days if len(days) > 1 else periods.parts(shop, whole, 8)
    if len(weeks) > 1:
        parts = [*weeks, *parts]
    starts = sorted(start for start, _ in bars)
    options = {"Whole plan": (whole, len(starts))}
    for name, start, end in parts:
        if inside := bisect_left(starts, end) - bisect_left(starts, start):
            options[name] = (start, end), inside
    usual = next((i for i, (_, n) in enumerate(options.values()) if n <= _MOST_BARS), 1)
    name = st.selectbox(label, options, min(usual, len(options) - 1), width=240)
    return options[name][0]


def group_input(groups: list[Group]) -> Group:
    """What the rows of a Gantt chart are."""
    chosen = st.segmented_control(
        "Rows", groups, default="machine", required=True, format_func=GROUP_NAMES.__getitem__
    )
    return chosen or "machine"
