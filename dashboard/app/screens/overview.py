"""The recommendation, the headline figures, the late orders and the trade-off."""

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import chart, heading, long_table, show
from shoptwin.dashboard.app.screens.replanned import show_replanned
from shoptwin.reporting import summary
from shoptwin.reporting.content.gain import gain_sentence
from shoptwin.reporting.content.use_hints import machine_use_hint
from shoptwin.reporting.figures.front import trade_off
from shoptwin.reporting.figures.shares import parts_bars, use_bars
from shoptwin.reporting.figures.time_scale import FOLDS_HINT
from shoptwin.reporting.markup import answer, hint, notice, paragraph, tiles, written
from shoptwin.reporting.view import View, pick_name, pick_within
from shoptwin.reporting.wording import amount, with_unit

_BUSIEST = 10


def show_page() -> None:
    view = session.view()
    label = f"{view.shop.name or session.plan_title()} · {pick_name(view.plan, view.pick)}"
    show(answer(summary.headline(view), label), tiles(summary.key_tiles(view)))
    if gain := gain_sentence(view.plan, view.schedule):
        show(paragraph(written(gain)))
    if not view.run.feasible:
        show(summary.warnings(view))
    if late := view.once(summary.late_orders_table):
        with st.container(key="late"):
            long_table(late, "Late orders", summary.late_orders_hint(view))
    replanned = session.choice().replanned
    if replanned and replanned.plan == session.choice().plan:
        show_replanned(view, replanned)
    left, right = st.columns([6, 5], gap="large")
    with left:
        if view.shop.workers and len(view.plan.schedules) > 1:
            _show_trade_off(view)
        else:
            _show_busiest(view)
    with right:
        if why := view.why_finish:
            heading("What sets the finish time", summary.bottleneck(view.shop, why))
            show(parts_bars(view.shop, why))
        if view.run.feasible:
            show(summary.warnings(view))
    long_table(view.once(summary.orders_table), "Orders", summary.promises_hint(view))
    show(hint(summary.search_line(view)))


def _show_busiest(view: View) -> None:
    why = "This plan has one schedule" if view.shop.workers else "This shop has no workers"
    heading("The busiest machines", f"{why}, so there is no rest to trade against speed.")
    use = sorted(view.run.use.machines.items(), key=lambda pair: -pair[1])
    show(use_bars(view.shop, dict(use[:_BUSIEST]), view.run.use.machines_beyond))
    show(hint(machine_use_hint(view.run)))


def _show_trade_off(view: View) -> None:
    state, chosen = st.session_state, session.choice()
    figure = trade_off(view.plan, view.pick, limit=session.work_limit())
    bands = any(shape.type == "rect" for shape in figure.layout.shapes)
    about = "Each point is a schedule. Click one, and every page follows."
    heading("Speed against rest", f"{about} {FOLDS_HINT}" if bands else about)
    # A new key for each pick, so that the chart forgets the click that led to it.
    key = f"trade-off {chosen.plan} {view.pick}"

    def clicked() -> None:
        if points := state[key].selection.points:
            chosen.choose(points[0]["point_index"])

    chart(figure, key, tools=True, on_select=clicked, selection_mode="points")
    state["limit"] = chosen.limit
    st.number_input(
        with_unit(view.shop, "Or set a limit on work without a rest"),
        min_value=0.0,
        value=None,
        step=float(view.shop.rules.min_rest),
        format="%g",
        placeholder="No limit",
        key="limit",
        on_change=_apply_limit,
        width=320,
    )
    if chosen.limit and pick_within(view.plan, chosen.limit) is None:
        least = amount(view.shop, view.schedule.continuous_work or 0)
        text = f"No schedule in this plan keeps to that limit. The gentlest has {least}."
        show(notice(text, tone="bad"))


def _apply_limit() -> None:
    chosen, plan = session.choice(), session.view().plan
    chosen.limit, chosen.pick = st.session_state["limit"] or None, None
    if chosen.limit:
        within = pick_within(plan, chosen.limit)
        chosen.pick = plan.schedules.index(plan.gentlest()) if within is None else within
