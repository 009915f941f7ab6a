"""When a new order can be delivered, and who would pay for rushing it."""

from functools import partial
from typing import Literal

import streamlit as st

from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.ui import (
    faults_shown,
    heading,
    long_table,
    moment_field,
    search_seconds,
    show,
    time_of,
)
from shoptwin.planning.quote import Offer, Quote
from shoptwin.reporting.content.quote import payers_table, quote_sentences
from shoptwin.reporting.markup import answer, hint, notice, paragraph, strong, written
from shoptwin.reporting.view import View
from shoptwin.reporting.wording import when
from shoptwin.service import library
from shoptwin.service.actions import quote_action
from shoptwin.service.quote_file import load_quote
from shoptwin.shop.display import job_label

_QUESTION = "When can we deliver this?"


def show_page() -> None:
    view = session.view()
    if not view.run.feasible:
        text = "This schedule does not run as planned, so no date can be quoted from it."
        show(answer(text, _QUESTION))
        return
    result, form = st.container(), st.container()
    name = _chosen_quote()
    with result, faults_shown("This quote cannot be opened."):
        if name:
            _show_quote(load_quote(session.workspace(), name))
        else:
            show(answer("Enter a new order that is made like one in this plan.", _QUESTION))
    with form, st.expander("New quote", expanded=True):
        _show_form(view)


def _chosen_quote() -> str | None:
    """The newest for this schedule, unless the user asks for an earlier one."""
    workspace = session.workspace()
    names = library.studies_of(workspace, "quote", session.fingerprint())
    if len(names) < 2:
        return next(iter(names), None)
    return st.selectbox(
        "Quote shown", names, format_func=partial(library.dated_title, workspace), width=560
    )


def _show_quote(quote: Quote) -> None:
    earliest, rushed = map(written, quote_sentences(quote))
    show(answer(earliest, _QUESTION))
    left, right = st.columns(2, border=True)
    with left:
        heading("Keeping the other dates")
        calm = "No other order is made late, or later than it is. Steps may move to make room."
        _show_offer(quote, quote.earliest, calm, "Take the order at this date", "primary")
    with right:
        heading("Rushed")
        if quote.payers:
            _show_offer(quote, quote.rushed, rushed, "Take it as a rush order", "secondary")
        else:
            show(paragraph(rushed))
    if quote.payers:
        long_table(payers_table(quote), "Who pays for the rush")
    if quote.notes:
        show(notice("Good to know:", quote.notes))
    show(hint("Taking an order makes a new plan, in which it is due then. This plan stays."))


def _show_offer(
    quote: Quote, offer: Offer, about: str, label: str, kind: Literal["primary", "secondary"]
) -> None:
    date = when(offer.plan.shop, offer.date, in_full=True)
    show(paragraph(strong(date)) + hint(about))
    st.space("stretch")
    if st.button(label, type=kind):
        title = session.derived_title(f"with {quote.job}")
        saved = library.add_plan(session.workspace(), offer.plan, title)
        session.choice().open_plan(saved, "Overview")
        text = f'{quote.job} is in the new plan "{library.title(saved)}", due {date}.'
        session.choice().messages.append(notice(text, tone="good"))
        st.rerun()


def _show_form(view: View) -> None:
    shop, key = view.shop, session.fingerprint()
    with st.form(f"quote {key}", border=False):
        first, second, third = st.columns([5, 3, 3])
        like = first.selectbox(
            "Made like order", list(shop.job_by_id), format_func=partial(job_label, shop)
        )
        pieces = second.number_input(
            "Pieces", 0.0, None, None, 1.0, "%g", placeholder="As many as that has"
        )
        name = third.text_input("Name of the new order", max_chars=80, placeholder="Optional")
        first, second, third = st.columns([5, 3, 3], vertical_alignment="bottom")
        with first:
            release = moment_field(shop, "It cannot begin before", None, f"quote release {key}")
        with second:
            usual = min(60, 10 + len(view.schedule.operations) // 1000 * 5)
            seconds = search_seconds("quote seconds", default=usual)
        asked = third.form_submit_button("Find a date", type="primary")
    begins = when(shop, view.period[0])
    show(hint(f"The quote takes the shop as it is at {begins}. If time has passed, replan first."))
    if not asked:
        return
    with faults_shown("This order cannot be quoted."):
        order = {"like": like, "pieces": pieces, "name": name.strip() or None}
        order["release"] = time_of(shop, release)
        action = partial(quote_action, session.workspace(), view.plan, view.pick, order, seconds)
        progress.start("The quote", action)
