"""Entering what really happened, and planning the rest anew."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.ui import (
    edited_grid,
    faults_shown,
    heading,
    moment_input,
    search_seconds,
    show,
    uploads,
)
from shoptwin.dashboard.transfer import Upload, as_download, received
from shoptwin.formats.actuals import actuals_from_rows, actuals_to_rows, read_actuals, write_actuals
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.reporting.markup import hint, notice, table
from shoptwin.reporting.view import View, pick_name
from shoptwin.reporting.wording import with_unit
from shoptwin.service.actions import replan_action
from shoptwin.shop.actuals import KINDS, Actuals
from shoptwin.shop.display import count


class _Settings(NamedTuple):
    at: float
    seconds: float
    freeze: float | None


def show_replanning() -> None:
    if not session.choice().plan:
        show(notice("There is no plan to follow up yet. Make one under Upload and plan."))
        return
    view = session.view()
    shop, key = view.shop, session.fingerprint()
    heading(
        "What really happened",
        f"You are following {session.plan_title()}: {pick_name(view.plan, view.pick).lower()}. "
        "Work that is done or running stays as it is, and the rest changes as little as it must.",
    )
    with st.container(horizontal=True):
        at = moment_input(shop, "Replan from", None, f"replan at {key}")
        freeze = st.number_input(
            with_unit(shop, "Freeze the next"),
            0.0,
            None,
            None,
            30.0,
            "%g",
            help="Steps that are to start this soon stay as they are, where they can.",
            placeholder="Nothing",
        )
        settings = _Settings(at or 0, search_seconds("replan seconds"), freeze)
    if pins := shop.progress and len(shop.progress.pins):
        show(hint(f'Pinned, until a row "unpinned" lifts it: {count(pins, "step")}.'))
    if at is None:
        show(hint("Say when the new plan takes over. The table then fills as if all went to plan."))
        return
    planned = planned_actuals(shop, view.schedule, at)
    with st.form(f"actuals {key} {at}", border=False):
        show(hint("Correct what differs, and add rows for breakdowns, absences and rush orders."))
        grid = edited_grid(
            actuals_to_rows(planned, shop), f"actuals table {key} {at}", {"Event": list(KINDS)}
        )
        asked = st.form_submit_button("Replan", type="primary")
    if asked:
        with faults_shown("These actuals cannot be used. Your edits are still above."):
            remarks = Remarks()
            actuals = actuals_from_rows(grid, shop, remarks=remarks)
            apply_actuals(shop, view.schedule, actuals, at, remarks=remarks)
            session.remark(remarks.said)
            _start(view, actuals, settings)
    with st.expander("What the events mean"):
        show(table(["Event", "Meaning"], [[kind, about[-1]] for kind, about in KINDS.items()]))
    with st.expander("Or fill it in with Excel"):
        write = partial(write_actuals, planned, shop)
        make = partial(as_download, session.workspace(), "actuals.xlsx", write)
        st.download_button("Download the table", make, "actuals.xlsx", on_click="ignore")
        uploads("Upload it to replan", "actuals upload", partial(_take, view, settings))


def _take(view: View, settings: _Settings, files: list[Upload]) -> None:
    checked = None
    with (
        session.reading("The actuals were not taken, and nothing has changed.") as remarks,
        received(session.workspace(), files, remarks) as (path, on_file),
    ):
        actuals = read_actuals(path, view.shop, remarks=on_file)
        apply_actuals(view.shop, view.schedule, actuals, settings.at, remarks=on_file)
        checked = actuals
    if checked is not None:
        _start(view, checked, settings)


def _start(view: View, actuals: Actuals, settings: _Settings) -> None:
    at, seconds, freeze = settings
    title = session.derived_title("replanned")
    action = partial(
        replan_action,
        session.workspace(),
        view.plan,
        view.pick,
        title,
        actuals,
        at,
        seconds,
        freeze=freeze,
    )
    search = progress.Search(view.shop, view.plan.run.objective, view.schedule)
    progress.start(f"Replanning {session.plan_title()}", action, search)
