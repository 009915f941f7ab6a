"""Getting a shop in, editing it and planning it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import (
    edited_grid,
    faults_shown,
    heading,
    search_seconds,
    show,
    uploads,
)
from shoptwin.dashboard.app.screens import replanning, upload_review, welcome
from shoptwin.dashboard.transfer import Upload, as_download, read_upload, received
from shoptwin.dashboard.upload_review import UploadReview
from shoptwin.formats.by_extension import read_schedule
from shoptwin.formats.tables import shop_from_sheets, write_table_shop, write_template
from shoptwin.formats.tables.shops.write import all_sheets
from shoptwin.reporting.markup import hint, notice
from shoptwin.reporting.summary import shop_line
from shoptwin.service import library
from shoptwin.shop.checker.stated import misstated
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import default_objective, measured
from shoptwin.shop.plan import Plan, RunInfo

_REVIEW = "uploaded tables"
_WITHOUT_PROGRESS = (
    "Tables hold no pins and no progress. A shop saved from these is planned from its start, "
    "even the orders that are done or cancelled. To go on from today, enter actuals and replan."
)


def show_page() -> None:
    parts = {
        "Upload and plan": _show_start,
        "Edit the tables": _show_editor,
        "Check an outside schedule": _show_outside,
        "Enter actuals and replan": replanning.show_replanning,
    }
    for tab, show_part in zip(
        st.tabs(list(parts), key="data", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab, faults_shown("This cannot be done."):
                show_part()


def _show_start() -> None:
    if review := st.session_state.get(_REVIEW):
        upload_review.show_review(review, _save_review, _drop_review)
        uploads("Or upload another file in its place", "shop upload", _take_upload)
        return
    template, upload, plan = st.columns(3, border=True)
    with template:
        heading("1. Export, or use the template")
        show(
            hint("Export the steps of your orders from your ERP system, under any headers."),
            hint("Or take an example workbook that explains each sheet, and put in your own rows."),
        )
        make = partial(as_download, session.workspace(), "template.xlsx", write_template)
        st.download_button("Download the template", make, "template.xlsx", on_click="ignore")
    with upload:
        heading("2. Upload it")
        uploads("A workbook, CSV files, or a shop or plan file", "shop upload", _take_upload)
    with plan, faults_shown("This shop cannot be opened."):
        heading("3. Plan it")
        if chosen := choose_shop():
            _show_search(*chosen)
    heading("Or try an example")
    welcome.show_examples()


def _take_upload(files: list[Upload]) -> None:
    workspace, chosen = session.workspace(), session.choice()
    with session.reading("The upload was not taken, and nothing has changed.") as remarks:
        on_files = Remarks()
        found = read_upload(workspace, files, on_files)
        if isinstance(found, list):
            st.session_state[_REVIEW] = UploadReview(workspace, files, found, on_files.said)
            return
        if isinstance(found, Plan):
            chosen.open_plan(library.add_plan(workspace, found, files[0].stem, remarks), "Overview")
        else:
            _keep_shop(found, files[0].stem, remarks)
        session.remark(on_files.said)
        _drop_review()


def _save_review() -> None:
    # A second click may arrive after the first has been dealt with.
    review: UploadReview | None = st.session_state.get(_REVIEW)
    if review is None or review.trial.shop is None:
        return
    with session.reading("The upload could not be saved.") as remarks:
        _keep_shop(review.trial.shop, review.title, remarks)
        _drop_review()
        _keep_answers(review)


def _keep_answers(review: UploadReview) -> None:
    with session.reading("Your answers could not be kept for the next such upload."):
        if answers := review.keep_answers():
            text = f'Your answers are kept as "{library.title(answers)}", for the next such upload.'
            session.choice().messages.append(notice(text))


def _drop_review() -> None:
    st.session_state.pop(_REVIEW, None)


def _keep_shop(shop: Shop, title: str, remarks: Remarks) -> None:
    chosen = session.choice()
    chosen.shop = library.add_shop(session.workspace(), shop, title, remarks)
    text = f'Saved as "{library.title(chosen.shop)}" and ready to plan: {shop_line(shop)}.'
    chosen.messages.append(notice(text, tone="good"))


def choose_shop() -> tuple[Shop, str] | None:
    """A shop of the workspace or that of the open plan, with its title."""
    workspace, chosen, state = session.workspace(), session.choice(), st.session_state
    names = {name: library.title(name) for name in workspace.files("shop")}
    if chosen.plan:
        names[chosen.plan] = f"The shop of the plan {session.plan_title()}"
    if not names:
        show(hint("There is no shop yet. Upload one, or start from an example."))
        return None
    state["shop list"] = chosen.shop if chosen.shop in names else next(iter(names))
    name = st.selectbox(
        "Shop",
        names,
        format_func=names.__getitem__,
        key="shop list",
        on_change=lambda: setattr(chosen, "shop", state["shop list"]),
        width=420,
    )
    chosen.shop = name
    shop = session.view().shop if name == chosen.plan else library.load_shop(workspace, name)
    show(hint(shop_line(shop)))
    return shop, library.title(name)


def _show_search(shop: Shop, title: str) -> None:
    goals = {"front": "Finish early, with rests"} if shop.workers else {}
    if any(job.due is not None for job in shop.jobs):
        goals["tardiness"] = (
            "Meet the due dates, with rests" if shop.workers else "Meet the due dates"
        )
    goals["makespan"] = "Finish as early as possible"
    usual = default_objective(shop)
    first = list(goals).index(usual if usual in goals else "makespan")
    objective = st.selectbox("Goal", goals, first, format_func=goals.__getitem__)
    seconds = search_seconds("solve seconds")
    if st.button("Find schedules", type="primary"):
        welcome.start_search(shop, title, objective, seconds)


def _show_editor() -> None:
    if not (chosen := choose_shop()):
        return
    shop, title = chosen
    if shop.progress:
        show(notice(_WITHOUT_PROGRESS))
        shop = replace(shop, progress=None)
    sheets = all_sheets(shop)
    key = library.fingerprint(shop)
    with st.form(f"tables {key}", border=False):
        edited = {}
        for tab, (name, grid) in zip(st.tabs(list(sheets)), sheets.items(), strict=True):
            with tab:
                edited[name] = edited_grid(grid, f"sheet {name} {key}")
        show(hint("Saving makes a new shop; the old one stays as it is."))
        saving = st.form_submit_button("Check and save", type="primary")
    make = partial(as_download, session.workspace(), "shop.xlsx", partial(write_table_shop, shop))
    st.download_button("Download as a workbook", make, f"{title}.xlsx", on_click="ignore")
    if saving:
        filled = {name: grid for name, grid in edited.items() if any(grid[1:])}
        with session.reading("The tables were not saved. Your edits are still below.") as remarks:
            _keep_shop(shop_from_sheets(filled, title, remarks=remarks), title, remarks)
        st.rerun()


def _show_outside() -> None:
    heading(
        "Check a schedule from elsewhere",
        "Edited dispatch lists, or another tool's table of job, step, machine, worker, start and "
        "end. The twin replays it, and every page shows what would really happen.",
    )
    if chosen := choose_shop():
        uploads("The schedule", "schedule upload", partial(_take_schedule, chosen[0]))


def _take_schedule(shop: Shop, files: list[Upload]) -> None:
    workspace = session.workspace()
    with session.reading("The schedule was not taken, and nothing has changed.") as remarks:
        with received(workspace, files, remarks) as (path, on_file):
            stated = read_schedule(path, shop, remarks=on_file)
        schedule = measured(shop, stated)
        notes = tuple(f"As uploaded: {wrong}" for wrong in misstated(stated, schedule))
        plan = Plan(shop, (schedule,), RunInfo(notes=notes))
        name = library.add_plan(workspace, plan, files[0].stem, remarks)
        session.choice().open_plan(name, "Overview")
