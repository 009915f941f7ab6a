"""The planning board, with the critical chain and the list of what a change moves."""

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import heading, show
from shoptwin.dashboard.board.component import latest_request, show_board
from shoptwin.dashboard.board.desk import Desk
from shoptwin.dashboard.board.drawing import drawing_of
from shoptwin.dashboard.board.request import Request
from shoptwin.dashboard.board.status import status_of
from shoptwin.dashboard.board.unsaved import UnsavedChanges
from shoptwin.reporting import looks, summary
from shoptwin.reporting.content.moves import move_list
from shoptwin.reporting.markup import answer, hint, notice, table, table_block
from shoptwin.reporting.view import View
from shoptwin.reporting.wording import amount, span, task_label, when
from shoptwin.service import library
from shoptwin.shop.display import count, job_label, resource_label
from shoptwin.shop.plan import Plan
from shoptwin.twin.why import Why, explain

_MOST_LINKS = 500
_MOST_MOVES = 500


def show_page() -> None:
    desk: Desk = st.session_state.setdefault("board desk", Desk())
    request, chosen, saved = latest_request(), session.choice(), session.view()
    name = chosen.plan or ""
    source = (name, session.workspace().version(name), saved.pick)

    def save(plan: Plan) -> str:
        title = library.derived_title(name, "pinned")
        chosen.open_plan(library.add_plan(session.workspace(), plan, title))
        return library.title(chosen.plan or "")

    with desk.turn:
        unsaved = desk.open(source, saved)
        if request.command:
            desk.carry_out(request.command, unsaved, save)
    if chosen.plan != name:
        # The side bar and the address are already drawn with the old plan.
        st.rerun()
    _show(desk, unsaved, request, name)


def _show(desk: Desk, unsaved: UnsavedChanges, request: Request, name: str) -> None:
    view = unsaved.view
    show(
        answer(
            summary.headline(view),
            "Schedule, with unsaved changes" if unsaved.repairs else "Schedule",
        )
    )
    place = st.container()
    with st.container(horizontal=True, gap="medium"):
        chain = st.toggle(
            "Critical chain",
            help="The run of work that decides the finish time, or that of the selected order.",
        )
        against_plan = st.toggle("Planned against replayed", help="The replay includes traffic.")
    order = request.order if request.order in view.run.finish else None
    why = view.why if chain else None
    if why and order:
        why = explain(view.shop, view.run, job=order)
    drawing = drawing_of(view, against_plan=against_plan)
    with place:
        status = status_of(desk, unsaved, drawing, request.task, why)
        show_board(drawing, status | {"plan": name}, request)
    if against_plan:
        show(notice(_slips(view)))
    if unsaved.repairs or not view.run.feasible:
        show(summary.warnings(view))
    if why:
        _show_chain(view, why, order)
    if unsaved.total:
        moved = move_list(view.shop, unsaved.total.moves, view.schedule, _MOST_MOVES)
        heading("What the changes move", moved.sentence)
        show(table_block(moved.table) if moved.table.rows else "")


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
