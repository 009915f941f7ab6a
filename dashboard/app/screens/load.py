"""Where the shop is short: work against open hours, by machine, worker and day."""

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import show
from shoptwin.reporting.figures.load_grid import due_hint, load_grid, planned_hint
from shoptwin.reporting.markup import answer, hint, notice, written

_ROLES = {"machine": "Machines", "worker": "Workers"}
_PLANNED, _DUE = "As planned", "Against the due dates"


def show_page() -> None:
    view = session.view()
    capacity = view.capacity
    show(answer(written(capacity.sentence), "Where are we short?"))
    if view.run.deadlock:
        show(notice("The shop locks up, so only the work until then is counted.", tone="bad"))
    elif advice := capacity.advice(len(view.late)):
        show(notice(advice))
    # What the sentence speaks of is shown first.
    first = capacity.loads[0]
    rows, measure = _ROLES[first.role], _DUE if first.short else _PLANNED
    with st.container(horizontal=True, gap="medium"):
        if view.shop.workers:
            rows = _one_of("Rows", list(_ROLES.values()), rows)
        if capacity.dated:
            measure = _one_of("Load", [_PLANNED, _DUE], measure)
    loads, due = [each for each in capacity.loads if _ROLES[each.role] == rows], measure == _DUE
    show(
        hint(due_hint(loads) if due else planned_hint(loads)) + load_grid(capacity, loads, due=due)
    )


def _one_of(label: str, options: list[str], usual: str) -> str:
    chosen = st.segmented_control(
        label, options, default=usual, required=True, label_visibility="collapsed"
    )
    return chosen or usual
