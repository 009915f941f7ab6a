"""What a replan has changed, and the calm repair beside the full re-optimisation."""

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.session import Replanned
from shoptwin.dashboard.app.common.ui import heading, show
from shoptwin.reporting import summary
from shoptwin.reporting.content.repairs import repairs_table
from shoptwin.reporting.markup import table_block
from shoptwin.reporting.view import View

_CALM, _FULL = "Calm repair", "Full re-optimisation"


def show_replanned(view: View, replanned: Replanned) -> None:
    plan, calm = view.plan, view.plan.run.recommended_index
    heading("Replanned", "You can see this again under What if, Two plans side by side.")
    if replanned.full not in (None, calm):
        picks = {_CALM: calm, _FULL: replanned.full or 0}
        named = {
            f"{name} (schedule {pick + 1})": plan.schedules[pick] for name, pick in picks.items()
        }
        show(table_block(repairs_table(plan, replanned.before, named)))
        other = _FULL if view.pick == calm else _CALM
        st.button(
            f"Choose the {other.lower()}", on_click=session.choice().choose, args=(picks[other],)
        )
    with st.container(key="moves"):
        show(summary.moves_table(view.shop, replanned.before, view.schedule))
