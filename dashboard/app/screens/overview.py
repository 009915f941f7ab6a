"""The recommendation, the headline figures and the trade-off."""

import streamlit as st

from shoptwin.dashboard.app import session
from shoptwin.dashboard.app.ui import chart, heading, show
from shoptwin.reporting import summary
from shoptwin.reporting.figures.front import trade_off
from shoptwin.reporting.figures.shares import parts_chart, use_chart
from shoptwin.reporting.markup import answer, hint, notice, tiles
from shoptwin.reporting.view import View, pick_name, pick_within
from shoptwin.reporting.wording import amount, with_unit

_BUSIEST = 10


def show_page() -> None:
    view = session.view()
    label = f"{view.shop.name or session.plan_title()} · {pick_name(view.plan, view.pick)}"
    show(answer(summary.headline(view), label), tiles(summary.key_tiles(view)))
    if not view.run.feasible:
        show(summary.warnings(view))
    left, right = st.columns([6, 5], gap="large")
    with left:
        if view.shop.workers:
            _show_trade_off(view)
        else:
            heading("The busiest machines", "No workers here, so no rest to trade against speed.")
            use = sorted(view.run.use.machines.items(), key=lambda pair: -pair[1])
            chart(use_chart(view.shop, dict(use[:_BUSIEST])), "use")
    with right:
        if view.why:
            heading("What sets the finish time", summary.bottleneck(view.shop, view.why))
            chart(parts_chart(view.shop, view.why), "parts")
        if view.run.feasible:
            show(summary.warnings(view))
    heading("Orders")
    show(summary.orders_table(view), hint(summary.search_line(view)))


def _show_trade_off(view: View) -> None:
    state, chosen = st.session_state, session.choice()
    several = len(view.plan.schedules) > 1
    heading(
        "Speed against rest",
        "Each point is a schedule. Click one, and every page follows."
        if several
        else "This plan has one schedule, so there is nothing to trade.",
    )
    # A new key for each pick, so that the chart forgets the click that led to it.
    key = f"trade-off {chosen.plan} {view.pick}"

    def clicked() -> None:
        if points := state[key].selection.points:
            chosen.choose(points[0]["point_index"])

    figure = trade_off(view.plan, view.pick, limit=session.work_limit())
    chart(figure, key, tools=several, on_select=clicked, selection_mode="points")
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
