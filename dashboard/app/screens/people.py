"""Each worker's stretches and rests, and how evenly the work is shared."""

import streamlit as st

from shoptwin.base.ticks import to_time
from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import chart, faults_shown, heading, period_input, show
from shoptwin.reporting import summary, wording
from shoptwin.reporting.content.rests_kept import rest_sentences
from shoptwin.reporting.content.risk_table import rough_length
from shoptwin.reporting.figures.bars import rows_of, stretch_bars_of
from shoptwin.reporting.figures.gantt import gantt
from shoptwin.reporting.figures.shares import stretch_bars, use_bars
from shoptwin.reporting.figures.time_scale import FOLDS_HINT, folded
from shoptwin.reporting.markup import answer, hint, notice, written
from shoptwin.reporting.view import View, fastest_pick, pick_name
from shoptwin.reporting.wording import amount, percent, span, when
from shoptwin.service import library
from shoptwin.shop.display import resource_label
from shoptwin.shop.model import Period
from shoptwin.shop.objectives import all_stretches


def show_page() -> None:
    view = session.view()
    shop, limit = view.shop, session.work_limit()
    if not shop.workers:
        text = "This shop has no workers. Add them on the Skills table under Data to plan rests."
        show(answer(text, "People"))
        return
    longest = summary.longest_stretches(view)
    show(answer(_sentence(view, longest, limit), "People"))
    _show_under_delay(view)
    left, right = st.columns(2, gap="large")
    with left:
        line = f" The line is the limit of {amount(shop, limit)}." if limit else ""
        heading("Longest work without a rest", f"Gaps too short for a rest count as work.{line}")
        show(stretch_bars(shop, longest, limit))
    with right:
        use, overtime = view.run.use.workers, view.run.use.workers_beyond
        least, most = percent(min(use.values())), percent(max(use.values()))
        spread = f"Everyone is busy {most}" if least == most else f"Busy from {least} to {most}"
        on_top = " Overtime comes on top." if any(overtime.values()) else ""
        heading("How the work is shared", f"{spread} of their working hours.{on_top}")
        show(use_bars(shop, use, overtime))
    _show_stretches(view, limit)
    show(summary.people_table(view))


def _show_under_delay(view: View) -> None:
    """What this schedule's latest risk study says of the rests."""
    workspace = session.workspace()
    studied = workspace.files("risk") and library.studies_of(
        workspace, "risk", session.fingerprint()
    )
    if not studied:
        show(hint("This is as planned. A study under Risk shows what delays do to the rests."))
        return
    with faults_shown("The risk study cannot be opened."):
        study = library.load_risk(workspace, studied[0])
        longest = amount(view.shop, rough_length(view.shop, study.continuous_work.p90.value).time)
        lead = f"When things slip, the longest stretch is up to {longest} in nine runs of ten."
        show(notice(lead, map(written, rest_sentences(view.shop, study))))


def _show_stretches(view: View, limit: float | None) -> None:
    """The chosen schedule above the fastest, on one time axis."""
    shop, fastest = view.shop, session.view(fastest_pick(view.plan))
    compared = [(view, view.run.stretches, view.run.schedule)]
    if fastest.pick != view.pick:
        compared.append((fastest, fastest.once(_planned_stretches), fastest.schedule))
    spans = [span for _, stretches, _ in compared for own in stretches.values() for span in own]
    whole = 0, max([view.period[1], *(end for _, end in spans)])
    period = period_input(shop, "Period", whole, spans)
    scale = folded(shop, period, spans)
    for one, stretches, schedule in compared:
        heading(
            ("" if one is view else "For comparison: ") + pick_name(one.plan, one.pick),
            f"Finish: {summary.finish(one) if one is view else when(shop, schedule.makespan)}. "
            f"Longest work without a rest: {span(shop, schedule.continuous_work)}."
            + (f" {FOLDS_HINT}" if scale.folds else ""),
        )
        bars = stretch_bars_of(shop, stretches, limit, period)
        figure = gantt(shop, rows_of(shop, "worker"), bars, period, scale=scale)
        chart(figure, f"workers {one is view}", tools=True)


def _planned_stretches(view: View) -> dict[str, tuple[Period, ...]]:
    """From the schedule's own times, which spares a second replay."""
    found = all_stretches(view.shop, view.schedule.operations)
    return {w: tuple((to_time(a), to_time(b)) for a, b in spans) for w, spans in found.items()}


def _sentence(view: View, longest: dict[str, float], limit: float | None) -> str:
    shop, worker = view.shop, max(longest, key=longest.__getitem__)
    sentence = (
        f"{resource_label(shop, worker)} works longest: {amount(shop, longest[worker])} "
        f"without {wording.rest(shop)}."
    )
    if not limit:
        return sentence
    over = sum(time > limit for time in longest.values())
    verdict = f"{over} of {len(longest)} go over" if over else "Everyone keeps to"
    return f"{sentence} {verdict} the limit of {amount(shop, limit)}."
