"""Approving a schedule, and taking it to the floor."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import faults_shown, heading, show
from shoptwin.dashboard.transfer import as_download
from shoptwin.formats.tables import export_schedule
from shoptwin.planning.trips.trial import to_follow
from shoptwin.reporting import summary
from shoptwin.reporting.markup import answer, hint, notice, strong, table
from shoptwin.reporting.plan_page import report_html
from shoptwin.reporting.view import View, pick_name
from shoptwin.service import approvals, library
from shoptwin.service.approvals import Decision, History
from shoptwin.service.workspace import safe_stem


def show_page() -> None:
    view, history = session.view(), approvals.history(session.workspace())
    key = session.fingerprint()
    approval = history.approval(key)
    show(answer(summary.headline(view), f"Review · {pick_name(view.plan, view.pick)}"))
    left, right = st.columns(2, gap="medium", border=True)
    with left:
        _show_decision(view, key, approval)
    with right:
        _show_downloads(view, approval)
    _show_history(history, key)


def _show_decision(view: View, key: str, approval: Decision | None) -> None:
    heading("Approval", "It is kept in the workspace and printed on the report.")
    if not view.run.feasible:
        show(notice("This schedule does not run as planned, so it cannot be approved.", tone="bad"))
        return
    show(notice(approval.sentence, tone="good") if approval else notice("Not approved yet."))
    with st.form(f"decision {key} {approval is None}", border=False):
        by = st.text_input("Your name", max_chars=80)
        note = st.text_area("Note", max_chars=1000, height=80)
        label = "Withdraw the approval" if approval else "Approve this schedule"
        if st.form_submit_button(label, type="secondary" if approval else "primary"):
            decision = Decision(
                plan=session.choice().plan or "",
                schedule=view.pick + 1,
                fingerprint=key,
                approved=approval is None,
                by=by.strip(),
                note=note.strip(),
                time=approvals.now(),
            )
            with faults_shown("The decision was not saved."):
                approvals.record(session.workspace(), decision)
                st.rerun()


def _show_downloads(view: View, approval: Decision | None) -> None:
    heading("Downloads")
    workspace, name = session.workspace(), session.choice().plan or ""
    stem = f"{safe_stem(session.plan_title())}-schedule-{view.pick + 1}"
    export = partial(export_schedule, view.shop, to_follow(view.shop, view.schedule))
    offers: list[tuple[str, str, str, Callable[[], bytes]]] = [
        (
            "Dispatch lists (Excel)",
            "A list for each machine, worker and AGV, and the orders.",
            f"{stem}.xlsx",
            partial(as_download, workspace, "lists.xlsx", export),
        ),
        (
            "Dispatch lists (CSV)",
            "The same as CSV files in a zip file.",
            f"{stem}.zip",
            partial(as_download, workspace, "lists", export),
        ),
        (
            "Report (HTML)",
            "One file with the charts. It works offline and prints on A4.",
            f"{stem}.html",
            partial(report_html, view, approval=approval.sentence if approval else ""),
        ),
        (
            "Plan (JSON)",
            "The shop with all its schedules, for other programs.",
            f"{safe_stem(session.plan_title())}.json",
            workspace.path(name).read_bytes,
        ),
    ]
    for label, about, file_name, make in offers:
        button, text = st.columns([4, 5], vertical_alignment="center")
        button.download_button(label, make, file_name, on_click="ignore", width="stretch")
        with text:
            show(hint(about))


def _show_history(history: History, key: str) -> None:
    if history.unreadable:
        show(notice("Some decisions cannot be read.", history.unreadable, "bad"))
    if not history.decisions:
        return
    heading("All decisions in this workspace")
    standing = history.standing()
    rows = [
        [library.title(d.plan), d.schedule, strong(d.sentence) if d in standing else d.sentence]
        for d in history.decisions
    ]
    show(table(["Plan", "Schedule", "Decision"], rows))
    latest = next(iter(standing), None)
    if latest and latest.fingerprint != key:
        st.button("Open the schedule approved last", on_click=_open, args=(latest,))


def _open(decision: Decision) -> None:
    chosen = session.choice()
    if found := library.find_schedule(session.workspace(), decision.fingerprint, decision.plan):
        chosen.open_plan(found[0])
        chosen.pick = found[1]
    else:
        text = "No plan in the workspace holds the schedule approved last any more."
        chosen.messages.append(notice(text, tone="bad"))
