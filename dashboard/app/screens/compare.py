"""Any two schedules of the workspace side by side."""

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import chart, group_input, heading, period_input, show
from shoptwin.reporting import summary, wording
from shoptwin.reporting.figures.bars import Bar, at_work, bars_of, groups_of, rows_of
from shoptwin.reporting.figures.gantt import gantt
from shoptwin.reporting.figures.time_scale import TimeScale, folded
from shoptwin.reporting.markup import answer, hint, strong, table
from shoptwin.reporting.view import View, fastest_pick, pick_name
from shoptwin.reporting.wording import NOTHING, percent, span
from shoptwin.service import library


def show_two() -> None:
    chosen, plans = session.view(), session.workspace().files("plan")
    own = session.choice().plan or ""
    other = library.nearest_relative(own, plans)
    top = st.container()
    left, right = st.columns(2, gap="large")
    with left:
        first = _choose("A", plans, own, chosen.pick)
    with right:
        second = _choose("B", plans, other, _rival(chosen) if other == own else None)
    if first is second:
        with top:
            text = "A and B are the same schedule. Choose another, or make a second plan."
            show(answer(text, "Side by side"))
        return
    with top:
        show(answer(_verdict(first, second), "Side by side"))
    a, b = _figures(first), _figures(second)
    show(table(["", "A", "B"], [[k, a.get(k, NOTHING), b.get(k, NOTHING)] for k in a | b]))
    groups = [group for group in groups_of(first.shop) if group in groups_of(second.shop)]
    shared = _comparable(first, second)
    with st.container(horizontal=True, gap="medium"):
        group = group_input([group for group in groups if group != "order"])
        drawn = [(view, list(bars_of(view, group))) for view in (first, second)]
        if shared:
            scales = [_scale("Period", *drawn)] * 2
        else:
            scales = [_scale("Period of A", drawn[0]), _scale("Period of B", drawn[1])]
    for letter, (view, bars), scale in zip("AB", drawn, scales, strict=True):
        heading(letter, summary.shop_line(view.shop))
        figure = gantt(view.shop, rows_of(view.shop, group), bars, scale.period, scale=scale)
        chart(figure, f"compare {letter}", tools=True)
    show(hint("Drag across a chart to zoom in, and double-click to zoom out."))
    if shared and first.shop.job_by_id.keys() & second.shop.job_by_id.keys():
        heading("What moves from A to B")
        show(summary.moves_table(second.shop, first.schedule, second.schedule))


def _rival(view: View) -> int:
    """The fastest schedule, or the gentlest beside the fastest."""
    fastest = fastest_pick(view.plan)
    return view.plan.schedules.index(view.plan.gentlest()) if view.pick == fastest else fastest


def _scale(label: str, *drawn: tuple[View, list[Bar]]) -> TimeScale:
    views = [view for view, _ in drawn]
    shop, whole = views[0].shop, (0, max(view.period[1] for view in views))
    steps = [(row.start, row.end) for view in views for row in view.schedule.operations]
    busy = at_work(bar for _, bars in drawn for bar in bars)
    return folded(shop, period_input(shop, label, whole, steps), busy)


def _choose(letter: str, plans: list[str], usual: str, pick: int | None) -> View:
    workspace, (left, right) = session.workspace(), st.columns(2)
    name = left.selectbox(f"Plan {letter}", plans, plans.index(usual), library.title)
    plan = library.load_plan(workspace, name)
    picked = right.selectbox(
        f"Schedule {letter}",
        range(len(plan.schedules)),
        pick if name == usual and pick is not None else plan.run.recommended_index,
        lambda pick: pick_name(plan, pick, short=True),
    )
    return library.load_view(workspace, name, picked)


def _comparable(first: View, second: View) -> bool:
    a, b = first.shop, second.shop
    return (a.start, a.time_zone, a.time_unit) == (b.start, b.time_zone, b.time_unit)


def _verdict(first: View, second: View) -> str:
    a, b = first.run, second.run
    if a.makespan is None or b.makespan is None:
        return f"{'A' if a.makespan is None else 'B'} never finishes."
    if not _comparable(first, second):
        return "These plans start on different dates or count time differently."

    def differs(by: float, less: str, more: str, same: str) -> str:
        return (
            (more if by > 0 else less).format(wording.amount(first.shop, abs(by))) if by else same
        )

    sentence = "B is done " + differs(
        b.makespan - a.makespan, "{} sooner than A", "{} later than A", "at the same time as A"
    )
    if first.shop.workers and second.shop.workers:
        by = (b.continuous_work or 0) - (a.continuous_work or 0)
        work = differs(by, "{} shorter", "{} longer", "the same")
        sentence += f"; its longest work without a rest is {work}"
    return sentence + "."


def _figures(view: View) -> dict[str, str]:
    figures: dict[str, str] = {
        tile.label: strong(tile.value, tile.tone) + (f" · {tile.note}" if tile.note else "")
        for tile in summary.key_tiles(view)
    }
    if view.run.tardiness is not None:
        figures["Total lateness"] = span(view.shop, view.run.tardiness)
    if view.run.empty_share is not None:
        figures["Empty driving"] = percent(view.run.empty_share)
    if view.why_finish:
        figures["Bottleneck"] = summary.bottleneck(view.shop, view.why_finish)
    return figures
