"""The fleet study, the other what-ifs, and two plans side by side."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.ui import (
    chart,
    faults_shown,
    moment_field,
    search_seconds,
    show,
    time_of,
)
from shoptwin.dashboard.app.screens import change_form, compare
from shoptwin.reporting.content.fleet_advice import fleet_advice
from shoptwin.reporting.content.study_columns import StudyTable, changes_table, fleet_table, verdict
from shoptwin.reporting.figures import studies
from shoptwin.reporting.markup import NOTATION, answer, hint, notice, table_block, written
from shoptwin.service import library
from shoptwin.service.actions import fleet_action, whatif_action
from shoptwin.shop.display import count
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import study_objective
from shoptwin.shop.plan import Plan
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.risk import is_disturbed
from shoptwin.studies.searches import Budget
from shoptwin.studies.whatif import WhatIfStudy

_STOPPED = "This study was stopped early. Run it again with the same settings to finish it."
_TOLERANCE = "Counted in open hours. The fleet must also have as few late orders as any."
_CONFIDENCES: dict[float | None, str] = {None: "The planned times"} | {
    share: f"What holds in {share:.0%} of disturbed runs" for share in (0.8, 0.9, 0.95)
}


def show_page() -> None:
    shop = session.view().shop
    parts: dict[str, Callable[[Shop], None]] = (
        {"How many AGVs?": _show_fleet} if shop.layout else {}
    )
    parts |= {
        "Other changes": _show_changes,
        "Two plans side by side": lambda _: compare.show_two(),
    }
    for tab, show_part in zip(
        st.tabs(list(parts), key="what if", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab, faults_shown("This cannot be shown."):
                show_part(shop)


def _show_fleet(shop: Shop) -> None:
    result, form = st.container(), st.container()
    name = _chosen_study("fleet")
    with result:
        study = _opened(name)
        if isinstance(study, FleetStudy):
            plans = {count(fleet.agvs, "AGV"): fleet.plan for fleet in study.fleets}
            studied = _shop_of(plans, shop)
            advice = fleet_advice(studied, study)
            show(answer(written(advice.sentence), _label("Fleet study", studied)))
            show("" if study.complete else notice(_STOPPED))
            show(hint(" ".join([NOTATION.write(advice.rule), *advice.cautions])))
            chart(studies.fleet_chart(studied, study), "fleet")
            _show_outcomes(fleet_table(studied, study))
            _offer_plans(plans, "fleet", count(study.recommended or 0, "AGV"))
        else:
            show(answer("How many AGVs does this shop need?", "Fleet study"))
    with form, st.expander("New fleet study", expanded=not study):
        _show_fleet_form(shop)


def _label(title: str, shop: Shop) -> str:
    return f"{title} · {shop.name}" if shop.name else title


def _show_outcomes(outcomes: StudyTable) -> None:
    show(table_block(outcomes.table), hint(" ".join(outcomes.notes)))


def _show_fleet_form(shop: Shop) -> None:
    show(
        hint(
            "The shop is planned anew for each number of AGVs, under the same rest rules. "
            "That takes up to the numbers of AGVs × the tries × the seconds."
        )
    )
    with st.form("fleet", border=False):
        first, second, third = st.columns(3)
        fewest = first.number_input("Fewest AGVs", 1, MAX_AGVS, max(1, shop.agvs - 2))
        most = first.number_input("Most AGVs", 1, MAX_AGVS, min(MAX_AGVS, shop.agvs + 2))
        with second:
            tolerance = st.number_input(
                "Accept this much later than the best (%)", 0, 100, 2, help=_TOLERANCE
            )
            target = moment_field(shop, "Or be done by", None, "fleet target")
        with third:
            settings = _budget("fleet") | {"tolerance": tolerance / 100}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if is_disturbed(shop):
                settings["confidence"] = st.selectbox(
                    "Go by", _CONFIDENCES, format_func=_CONFIDENCES.__getitem__, width=340
                )
            asked = st.form_submit_button("Run the fleet study", type="primary")
    if not asked:
        return
    with faults_shown("This study cannot be run."):
        settings["target"] = time_of(shop, target)
        sizes = range(min(fewest, most), max(fewest, most) + 1)
        action = partial(fleet_action, session.workspace(), shop, sizes, settings)
        progress.start("The fleet study", action)


def _show_changes(shop: Shop) -> None:
    result, form = st.container(), st.container()
    name = _chosen_study("whatif")
    with result:
        study = _opened(name)
        if isinstance(study, WhatIfStudy):
            plans = {variant.name: variant.plan for variant in (*study.changes, study.base)}
            studied = _shop_of(plans, shop)
            show(answer(_best_change(studied, study), _label("What if", studied)))
            show("" if study.complete else notice(_STOPPED))
            if any(change.difference is not None for change in study.changes):
                chart(studies.changes_chart(studied, study), "changes")
            _show_outcomes(changes_table(studied, study))
            _offer_plans(plans, "whatif")
        else:
            show(answer("What would a change to the shop gain or cost?", "What if"))
    with form, st.expander("New comparison", expanded=not study):
        _show_changes_form(shop)


def _show_changes_form(shop: Shop) -> None:
    changes = change_form.listed_changes(shop)
    if not changes:
        return
    goals = {"makespan": "Finish time"}
    if any(job.due is not None for job in shop.jobs):
        goals["tardiness"] = "Total lateness"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        objective = st.selectbox(
            "Compare by",
            goals,
            list(goals).index(study_objective(shop)),
            format_func=goals.__getitem__,
        )
        settings = _budget("whatif") | {"objective": objective}
        if st.button("Run the comparison", type="primary"):
            action = partial(whatif_action, session.workspace(), shop, dict(changes), settings)
            progress.start("The comparison", action)


def _best_change(shop: Shop, study: WhatIfStudy) -> str:
    gains = [c for c in study.changes if (c.difference or 0) < 0 and not c.within_noise]
    if gains or len(study.changes) == 1:
        best = min(gains or study.changes, key=lambda change: change.difference or 0)
        return f"{best.name}: {NOTATION.write(verdict(shop, study, best))}. {best.problem}".strip()
    return "None of these changes is clearly better than the shop as it is."


def _budget(kind: str) -> dict[str, object]:
    tries = "Several tries tell a real difference from the search's own luck."
    seconds = search_seconds(f"{kind} seconds", "Seconds for each search", 5)
    seeds = st.number_input("Tries for each", 1, 20, 2, key=f"{kind} tries", help=tries)
    return {"budget": Budget(seconds, seeds=seeds)}


def _chosen_study(kind: str) -> str | None:
    """The newest study of this shop, unless the user asks for another in the workspace."""
    workspace = session.workspace()
    own = library.studies_of(workspace, kind, session.shop_fingerprint())
    names = own + [name for name in workspace.files(kind) if name not in own]
    name = next(iter(own), None)
    if names != own[:1]:
        name = st.selectbox(
            "Study shown",
            names,
            index=0 if own else None,
            format_func=lambda n: (
                library.dated_title(workspace, n) + ("" if n in own else " (another shop)")
            ),
            placeholder="Studies of other shops",
            width=560,
        )
    return name


def _opened(name: str | None) -> FleetStudy | WhatIfStudy | None:
    study = None
    with faults_shown("This study cannot be opened."):
        study = library.load_study(session.workspace(), name) if name else None
    return study


def _shop_of(plans: dict[str, Plan | None], otherwise: Shop) -> Shop:
    return next((plan.shop for plan in reversed(plans.values()) if plan), otherwise)


def _offer_plans(plans: dict[str, Plan | None], kind: str, best: str = "") -> None:
    found = {name: plan for name, plan in plans.items() if plan}
    if not found:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Look closer at",
            found,
            list(found).index(best) if best in found else 0,
            key=f"{kind} plan",
            width=320,
        )
        if st.button("Open as a plan", key=f"open {kind}"):
            title = session.derived_title(name)
            saved = library.add_plan(session.workspace(), found[name], title)
            session.choice().open_plan(saved, "Overview")
            st.rerun()
