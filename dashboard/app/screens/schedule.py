"""The Gantt charts."""

from datetime import datetime, time, timedelta

import streamlit as st

from shoptwin.base.clock import is_skipped
from shoptwin.dashboard.app import session
from shoptwin.dashboard.app.ui import chart, group_input, heading, show
from shoptwin.reporting import looks, summary
from shoptwin.reporting.figures.bars import Row, Source, bars_of, groups_of, rows_of
from shoptwin.reporting.figures.gantt import Spotlight, gantt
from shoptwin.reporting.markup import answer, hint, notice, table
from shoptwin.reporting.view import View
from shoptwin.reporting.wording import amount, span, task_label, when
from shoptwin.shop.display import (
    count,
    from_datetime,
    job_label,
    resource_label,
    to_datetime,
)
from shoptwin.shop.model import Period
from shoptwin.twin.events import Kind
from shoptwin.twin.why import Why, explain

_MOST_ROWS = 120
_MOST_DAYS = 400
_MOST_LINKS = 500


def show_page() -> None:
    view = session.view()
    shop = view.shop
    show(answer(summary.headline(view), "Schedule"))
    by, only, follow, day = st.columns([4, 3, 3, 3], vertical_alignment="bottom")
    with by:
        group = group_input(groups_of(shop))
    rows = rows_of(shop, group)
    kept = only.multiselect(
        "Show only", list(rows), format_func=rows.__getitem__, placeholder="All rows"
    )
    order = follow.selectbox(
        "Follow an order",
        list(shop.job_by_id),
        index=None,
        format_func=lambda job: job_label(shop, job),
        placeholder="None",
    )
    periods = _periods(view)
    period = periods[day.selectbox("Period", periods)]
    with st.container(horizontal=True, gap="medium"):
        chain = st.toggle("Critical chain", help="The run of work that decides the finish time.")
        against_plan = st.toggle("Planned against replayed", help="The replay includes traffic.")
    why = view.why if chain else None
    if why and order:
        why = explain(shop, view.run, job=order)
    if against_plan:
        show(notice(_slips(view)))
    shown = _page_of({row: rows[row] for row in kept} or rows, order)
    bars = bars_of(view, group, against_plan=against_plan)
    figure = gantt(shop, shown, bars, period, spotlight=_spotlight(why, order))
    chart(figure, "gantt", tools=True)
    show(hint("Drag across the chart to zoom in, and double-click to zoom out."))
    if why:
        _show_chain(view, why, order)


def _periods(view: View) -> dict[str, Period]:
    """The whole plan, and each day's working hours or, without dates, each quarter."""
    shop, end = view.shop, view.period[1]
    periods: dict[str, Period] = {"Whole plan": (0, end)}
    last = to_datetime(shop, end)
    if shop.start and last and (last - shop.start).days < _MOST_DAYS:
        work = view.busy
        midnight = datetime.combine(shop.start.date(), time())
        while midnight < last:
            first, midnight = midnight, midnight + timedelta(days=1)
            # In some time zones the clocks skip midnight.
            since, until = (
                from_datetime(shop, day + timedelta(hours=is_skipped(day, shop.time_zone)))
                for day in (first, midnight)
            )
            if today := [(a, b) for a, b in work if a < until and b > since]:
                hours = max(since, today[0][0]), min(until, today[-1][1])
                periods[f"{first:%A} {first.day} {first:%b}"] = hours
    else:
        for quarter in range(4):
            since, until = end * quarter / 4, end * (quarter + 1) / 4
            periods[f"{when(shop, since)} to {when(shop, until)}"] = (since, until)
    return periods


def _page_of(rows: dict[Row, str], order: str | None) -> dict[Row, str]:
    """A long list of rows comes a page at a time."""
    if len(rows) <= _MOST_ROWS:
        return rows
    items = list(rows.items())
    followed = next((i for i, r in enumerate(rows) if isinstance(r, tuple) and r[0] == order), 0)
    first = st.selectbox(
        "Rows shown",
        range(0, len(items), _MOST_ROWS),
        index=followed // _MOST_ROWS,
        format_func=lambda i: f"{i + 1} to {min(len(items), i + _MOST_ROWS)} of {len(items)}",
        width=240,
    )
    return dict(items[first : first + _MOST_ROWS])


def _spotlight(why: Why | None, order: str | None) -> Spotlight | None:
    if why:
        links = {(link.job, link.lot, link.op, link.trip, link.empty) for link in why.chain}

        def on_chain(source: Source) -> bool:
            is_trip = getattr(source, "agv", None) is not None
            is_empty = getattr(source, "kind", None) is Kind.EMPTY
            return (source.job, source.lot, source.op, is_trip, is_empty) in links

        return on_chain
    return (lambda source: source.job == order) if order else None


def _slips(view: View) -> str:
    planned = {(row.job, row.lot, row.op): row.end for row in view.schedule.operations}
    replayed = view.real_run.schedule.operations
    delays = [row.end - planned.get((row.job, row.lot, row.op), row.end) for row in replayed]
    late = [delay for delay in delays if delay > 0]
    key = f'The thin dark bars, "{looks.PLANNED.label}", are the plan; the wide ones the replay.'
    if view.run.deadlock:
        return f"The replay locks up after {count(len(replayed), 'operation')}. {key}"
    if not late:
        return f"No operation ends later than planned in the twin. {key}"
    cause = "With traffic" if view.run.feasible else "In the twin"
    worst = amount(view.shop, max(late))
    return (
        f"{cause}, {len(late):,} of {len(planned):,} operations end later, by up to {worst}. {key}"
    )


def _show_chain(view: View, why: Why, order: str | None) -> None:
    shop = view.shop
    title = "The critical chain"
    if order:
        question = "Why {} is late" if order in view.late else "What sets the finish of {}"
        title = question.format(job_label(shop, order))
    heading(title, summary.bottleneck(view.shop, why))
    rows = [
        [
            when(shop, link.start),
            span(shop, link.end - link.start),
            link.part[:1].upper() + link.part[1:],
            task_label(shop, link.job, link.op, link.lot, trip=link.trip, empty=link.empty)
            if link.job and link.op
            else "",
            resource_label(shop, link.resource or ""),
        ]
        for link in why.chain[:_MOST_LINKS]
    ]
    show(table(["From", "For", "The time goes into", "Step", "Where or who"], rows))
    if len(why.chain) > _MOST_LINKS:
        show(hint(f"The first {_MOST_LINKS} of {len(why.chain):,} links."))
