"""After an upload of tables: what was made of them, the open questions, and the way on."""

from collections.abc import Callable

import streamlit as st

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import fault_notice, heading, show
from shoptwin.dashboard.app.screens.upload_columns import UNIT_NAMES, drop_down, show_sheets
from shoptwin.dashboard.upload_review import UploadReview
from shoptwin.formats.tables.reading.find_header_row import IGNORE
from shoptwin.formats.tables.review.answers import start_is, unit_is
from shoptwin.formats.tables.review.questions import OpenPoints, Question, open_points
from shoptwin.formats.tables.sheet import some
from shoptwin.reporting.content.columns_read import target_name
from shoptwin.reporting.markup import answer, notice, paragraph, table_block, written
from shoptwin.reporting.summary import shop_line
from shoptwin.service.library import title
from shoptwin.shop.display import count

_QUESTIONS_IN_A_ROW = 3


def show_review(
    review: UploadReview, save: Callable[[], None], discard: Callable[[], None]
) -> None:
    points = open_points(review.trial)
    show(answer(_verdict(review, points), f"How {review.source} was read · not saved yet"))
    # Always there, so that the lists below keep their place, and with it the keyboard's focus.
    with st.container(key="open points"):
        _show_open_points(review, points)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _show_settings(review)
        st.space("stretch")
        st.button("Discard", on_click=discard)
        st.button("Save the shop", type="primary", on_click=save, disabled=not review.trial.shop)
    show_sheets(review)
    if review.remarks:
        show(notice("Good to know:", review.remarks))
    if review.load and (busiest := review.load.table()).rows:
        heading(review.load.title)
        show(table_block(busiest))


def _verdict(review: UploadReview, points: OpenPoints) -> str:
    if not review.load:
        questions = len(points.questions) + (1 if points.needs_start else 0)
        if questions:
            return f"{count(questions, 'question')} to answer before this can be planned."
        return f"{count(len(points.faults), 'fault')} to mend before this can be planned."
    sheets = review.trial.sheets
    unread = {
        "column": sum(column.target == IGNORE for sheet in sheets for column in sheet.columns),
        "sheet": sum(sheet.spec is None for sheet in sheets),
    }
    left_out = " and ".join(count(number, noun) for noun, number in unread.items() if number)
    size = f" {shop_line(review.load.shop)}." + (f" Not read: {left_out}." if left_out else "")
    return written(review.load.total) + size


def _show_open_points(review: UploadReview, points: OpenPoints) -> None:
    if review.answers:
        absent = f" This upload has no {some(review.absent)}." if review.absent else ""
        text = f'Read with your saved answers "{title(review.answers)}".{absent}'
        show(notice(text, tone="bad" if absent else "good"))
    for first in range(0, len(points.questions), _QUESTIONS_IN_A_ROW):
        row = points.questions[first : first + _QUESTIONS_IN_A_ROW]
        for number, column in enumerate(st.columns(len(row), border=True)):
            with column:
                _show_question(review, row[number])
    if points.needs_start:
        show(notice('The tables hold dates. When does the plan begin? Set "Start".', tone="bad"))
    if points.faults:
        lead = "Correct the columns below, or mend the file and upload it again."
        show(fault_notice(InputError(points.faults), lead))


def _show_question(review: UploadReview, question: Question) -> None:
    show(paragraph(question.text))
    drop_down(
        question.label,
        list(question.answers),
        None,
        lambda chosen: review.answer(question.answers[chosen]),
        target_name,
        key=f"question {question.text}",
        label_visibility="collapsed",
        placeholder="Choose",
        width=420,
    )


def _show_settings(review: UploadReview) -> None:
    state, mapping = st.session_state, review.trial.mapping
    drop_down(
        "Times without a unit are in",
        ["", *SECONDS_PER_UNIT],
        mapping.time_unit or "",
        lambda unit: review.answer(unit_is(unit or None)),
        lambda unit: UNIT_NAMES.get(unit, "As the file says"),
        width=190,
    )

    def set_start() -> None:
        with session.reading("That start cannot be used."):
            review.answer(start_is(state["upload start"]))

    state["upload start"] = mapping.start
    st.datetime_input(
        "Start",
        None,
        key="upload start",
        on_change=set_start,
        format="YYYY-MM-DD",
        help="When the plan begins. Needed where the tables hold dates and no Start of their own.",
        width=220,
    )
    if saved := review.saved_answers():
        drop_down(
            "Saved answers",
            ["", *saved],
            review.answers or "",
            lambda name: review.use(name or None),
            lambda name: title(name) or "None",
            width=220,
        )
