"""The report of a plan: one HTML file that works offline and prints on A4."""

import os
from collections.abc import Iterator

from markupsafe import Markup

from shoptwin.base.atomic import write_atomic
from shoptwin.base.errors import InputError
from shoptwin.reporting import summary
from shoptwin.reporting.content.agvs import agv_table
from shoptwin.reporting.content.gain import gain_sentence
from shoptwin.reporting.content.use_hints import agv_use_hint
from shoptwin.reporting.document import chart, page
from shoptwin.reporting.figures.bars import GROUP_NAMES, Group, at_work, bars_of, groups_of, rows_of
from shoptwin.reporting.figures.charge import charge_chart
from shoptwin.reporting.figures.front import trade_off
from shoptwin.reporting.figures.gantt import gantt
from shoptwin.reporting.figures.load_grid import planned_hint, printed_grids
from shoptwin.reporting.figures.shares import parts_bars
from shoptwin.reporting.figures.time_scale import folded
from shoptwin.reporting.figures.traffic import busiest_ways, fits_a_map, traffic_map
from shoptwin.reporting.markup import (
    answer,
    hint,
    notice,
    paragraph,
    section,
    strong,
    table,
    table_block,
    tiles,
    written,
)
from shoptwin.reporting.view import View, pick_name
from shoptwin.reporting.wording import percent, span, when
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.plan import Plan
from shoptwin.twin.run import Run

# What fits a printed page.
_ROWS_A_CHART = 55


def write_report(
    plan: Plan, path: str | os.PathLike[str], *, pick: int | None = None, run: Run | None = None
) -> None:
    """`pick` indexes the plan's schedules from 0; without it, the recommended one is shown.

    `run` is its replay, if that is at hand.
    """
    pick = plan.run.recommended_index if pick is None else pick
    if not 0 <= pick < len(plan.schedules):
        raise InputError(f"The plan has no schedule at index {pick}.")
    write_atomic(path, report_html(View(plan, pick, run)))


def report_html(view: View, *, approval: str = "") -> bytes:
    shop = view.shop
    blocks = [
        answer(summary.headline(view), pick_name(view.plan, view.pick)),
        notice(approval, tone="good") if approval else "",
        tiles(summary.key_tiles(view)),
        summary.warnings(view),
        *_sections(view),
        hint(summary.search_line(view)),
    ]
    subtitle = " · ".join(filter(None, [summary.shop_line(shop), shop.description]))
    html = page(f"Production plan: {shop.name or 'shop'}", blocks, subtitle=subtitle)
    return html.encode("utf-8", "backslashreplace")


def _sections(view: View) -> Iterator[Markup]:
    shop = view.shop
    if late := summary.late_orders_table(view):
        yield section("Late orders", hint(summary.late_orders_hint(view)), table_block(late))
    if gain := gain_sentence(view.plan, view.schedule):
        yield section("Against dispatching rules", paragraph(written(gain)))
    if why := view.why_finish:
        yield section(
            "What sets the finish time",
            hint(summary.bottleneck(shop, why)),
            parts_bars(shop, why),
        )
    if shop.workers and len(view.plan.schedules) > 1:
        yield section(
            "Speed against rest",
            hint("Each point is a schedule. Left is faster; lower is gentler on people."),
            chart(trade_off(view.plan, view.pick, limit=shop.rules.max_continuous_work)),
            _front_table(view),
        )
    yield section(
        "Orders", hint(summary.promises_hint(view)), table_block(summary.orders_table(view))
    )
    for group in groups_of(shop):
        if group != "order":
            yield section(f"Schedule by {_in_a_sentence(group)}", *_gantts(view, group))
    yield section("Load", *_load(view))
    yield section("Machines and buffers", summary.machines_table(view))
    if shop.workers:
        yield section("People", summary.people_table(view))
    if shop.layout:
        empty = hint(f"{percent(view.run.empty_share)} of all driving carries nothing.")
        yield section(
            "AGVs",
            empty if view.run.empty_share else "",
            table_block(agv_table(view.run)),
            hint(agv_use_hint(view.run)),
        )
        if view.run.charge:
            yield section("Each AGV's charge", chart(charge_chart(view)))
        run, mapped = view.real_run, fits_a_map(shop.layout)
        ways = chart(traffic_map(run, shop.layout)) if mapped else busiest_ways(run)
        yield section("Traffic", ways)


def _in_a_sentence(group: Group) -> str:
    return GROUP_NAMES[group] if group == "agv" else group


def _gantts(view: View, group: Group) -> Iterator[Markup]:
    rows, bars = list(rows_of(view.shop, group).items()), list(bars_of(view, group))
    scale = folded(view.shop, (0, view.period[1]), at_work(bars))
    for first in range(0, len(rows), _ROWS_A_CHART):
        some = dict(rows[first : first + _ROWS_A_CHART])
        yield chart(gantt(view.shop, some, bars, scale.period, scale=scale))


def _load(view: View) -> Iterator[str]:
    capacity = view.capacity
    yield paragraph(written(capacity.sentence))
    yield hint(planned_hint(capacity.loads))
    for role in ("machine", "worker"):
        if loads := [load for load in capacity.loads if load.role == role]:
            yield from printed_grids(capacity, loads)


def _front_table(view: View) -> Markup:
    shop, plan = view.shop, view.plan
    dated = plan.schedules[0].tardiness is not None
    rows = [
        [
            strong(pick_name(plan, pick)) if pick == view.pick else pick_name(plan, pick),
            summary.finish(view if pick == view.pick else View(plan, pick))
            if compile_shop(shop).lacks_routes(schedule)
            else when(shop, schedule.makespan),
            span(shop, schedule.continuous_work),
            *[span(shop, schedule.tardiness)] * dated,
        ]
        for pick, schedule in enumerate(plan.schedules)
    ]
    header = ["Schedule", "Finish", "Longest work without a rest", *["Total lateness"] * dated]
    return table(header, rows)
