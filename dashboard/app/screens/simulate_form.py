"""The settings of a simulation by rules, and starting it."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.disturbances import disturbances_input
from shoptwin.dashboard.app.common.ui import faults_shown, show
from shoptwin.formats.overrides import with_overrides
from shoptwin.reporting.content.rule_names import AGV_RULES, RULES
from shoptwin.reporting.markup import hint
from shoptwin.reporting.wording import with_unit
from shoptwin.service.simulations import simulate_action
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import study_objective
from shoptwin.studies.simulation.demand import MAX_DAYS
from shoptwin.studies.simulation.study import MAX_RUNS, default_rule

_BOOK, _STREAM = "The order book", "A stream of orders"
_ONCE, _SEVERAL = "One run, at the stated times", "Several runs, with disturbances"
_NEED_DUE_DATES = ("edd", "slack")
_WARM_UP = "Working days before those, which the figures leave out."
_OVERTIME = "A step may be finished this long after hours."
_SEED = "The same seed brings the same orders and the same luck, so settings compare fairly."


def show_form(shop: Shop, title: str, key: str) -> None:
    """`key` is the shop's fingerprint."""
    with st.container(horizontal=True, gap="medium"):
        is_stream = _one_of("Orders", _BOOK, _STREAM) == _STREAM
        is_several = _one_of("Runs", _ONCE, _SEVERAL) == _SEVERAL
    makes_plan = not is_stream and not is_several
    with st.form(f"simulate {key}", border=False):
        settings = _stream_input(shop) if is_stream else {}
        settings |= _rules_input(shop)
        changes = _changes_input(shop)
        disturbances = disturbances_input(shop, shop.disturbances) if is_several else None
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if is_several:
                settings["runs"] = st.number_input("Number of runs", 1, MAX_RUNS, 10, width=180)
            if is_several and shop.shifts:
                label, own = with_unit(shop, "Overtime"), float(shop.rules.overtime)
                overtime = st.number_input(
                    label, 0.0, None, own, 10.0, "%g", help=_OVERTIME, width=180
                )
                shop = replace(shop, rules=replace(shop.rules, overtime=overtime))
            if not makes_plan:
                settings["seed"] = st.number_input("Seed", 0, 10**9, 0, help=_SEED, width=180)
            asked = st.form_submit_button("Run the simulation", type="primary")
        if makes_plan:
            show(hint("This run opens as a plan. Its figures are listed here too."))
    if not asked:
        return
    with faults_shown("This simulation cannot be run."):
        changed = with_overrides(shop, **changes)
        changed = replace(changed, disturbances=disturbances or shop.disturbances)
        plan_title = f"{title.removesuffix('-by-' + settings['rule'])} by {settings['rule']}"
        action = partial(simulate_action, session.workspace(), changed, key, plan_title, settings)
        opening = progress.Search(changed, study_objective(changed), page="Simulate")
        stop_label = "Stop and keep the finished runs" if settings.get("runs", 1) > 1 else "Stop"
        progress.start("The simulation", action, opening if makes_plan else None, stop_label)


def _one_of(label: str, *options: str) -> str | None:
    return st.segmented_control(
        label, options, default=options[0], required=True, label_visibility="collapsed"
    )


def _stream_input(shop: Shop) -> dict[str, Any]:
    empty = " It begins with an empty floor." * bool(shop.progress)
    show(hint(f"Copies of the book's orders arrive at random in open hours.{empty}"))
    days, demand, rate, warm_up = st.columns(4)
    percent = demand.number_input(
        "Demand (% of the book's rate)", 0.0, None, None, 10.0, "%g", placeholder="100"
    )
    return {
        "days": days.number_input("Working days", 1, MAX_DAYS, 60, 10),
        "demand": percent and percent / 100,
        "orders_per_day": rate.number_input(
            "Or orders a working day", 0.0, None, None, 1.0, "%g", placeholder="By the demand"
        ),
        "warm_up": warm_up.number_input(
            "Days of warm-up", 0, MAX_DAYS, None, placeholder="Automatic", help=_WARM_UP
        ),
    }


def _rules_input(shop: Shop) -> dict[str, Any]:
    has_dues = bool(compile_shop(shop).dues)
    columns = iter(st.columns(3))

    def rule(label: str, meanings: dict[str, str], usual: str) -> str:
        names = [name for name in meanings if has_dues or name not in _NEED_DUE_DATES]
        return next(columns).selectbox(
            label, names, names.index(usual), format_func=lambda name: f"{name}: {meanings[name]}"
        )

    return {
        "rule": rule("Machines go by", RULES, default_rule(shop)),
        "agv_rule": rule("AGVs go by", AGV_RULES, "nearest") if shop.layout else None,
        "wip": next(columns).number_input(
            "Most orders on the floor", 1, 10**9, None, placeholder="No limit"
        ),
    }


def _changes_input(shop: Shop) -> dict[str, Any]:
    """As keywords of `with_overrides`. An empty field keeps the shop's own value."""
    columns, changes = iter(st.columns(3)), dict[str, Any]()

    def time(label: str, own: float | None) -> float | None:
        usual = "No limit" if own is None else f"{own:g}, as in the shop"
        return next(columns).number_input(
            with_unit(shop, label), 0.0, None, None, 10.0, "%g", placeholder=usual
        )

    if shop.layout:
        changes["agvs"] = next(columns).number_input("Number of AGVs", 1, MAX_AGVS, shop.agvs)
    if shop.workers:
        changes["max_continuous_work"] = time("Work limit", shop.rules.max_continuous_work)
        changes["min_rest"] = time("A rest lasts at least", shop.rules.min_rest)
    return changes
