"""How the schedule fares when things go wrong, and why orders are late."""

from dataclasses import replace
from functools import partial

import streamlit as st

from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.disturbances import disturbances_input
from shoptwin.dashboard.app.common.ui import (
    chart,
    faults_shown,
    heading,
    long_table,
    search_seconds,
    show,
)
from shoptwin.reporting import summary, wording
from shoptwin.reporting.content.cells import Cell, Phrase, phrase
from shoptwin.reporting.content.late_orders import late_reasons
from shoptwin.reporting.content.rests_kept import rest_sentences
from shoptwin.reporting.content.risk_table import (
    READING,
    SAFE,
    chance_range,
    risk_table,
    rough_moment,
)
from shoptwin.reporting.figures.risk import spread_chart
from shoptwin.reporting.figures.shares import parts_bars
from shoptwin.reporting.markup import (
    Tile,
    answer,
    hint,
    notice,
    tiles,
    written,
)
from shoptwin.reporting.view import View
from shoptwin.reporting.wording import amount, percent, span, when
from shoptwin.service import library
from shoptwin.service.actions import risk_action, solve_action
from shoptwin.shop.display import count, job_label
from shoptwin.shop.model import Disturbances, Shop
from shoptwin.studies.risk import MAX_RUNS, RiskStudy
from shoptwin.studies.risk_estimates import Estimate
from shoptwin.twin.why import explain

_USUAL_STEPS = 200_000
_SUGGESTED = Disturbances(processing_variation=0.1)


def show_page() -> None:
    view, workspace = session.view(), session.workspace()
    key = session.fingerprint()
    names = library.studies_of(workspace, "risk", key)
    study = None
    with faults_shown("This study cannot be opened."):
        study = library.load_risk(workspace, names[0]) if names else None
    if study:
        _show_study(view, study)
    else:
        question = "How does this schedule fare when times vary and machines break down?"
        show(answer(question, "Risk"))
    with st.expander("What can go wrong, and dates to promise", expanded=not study):
        _show_form(view, study.disturbances if study else view.shop.disturbances, key)
    _show_late_orders(view)


def _show_study(view: View, study: RiskStudy) -> None:
    shop, safe = view.shop, sum(chance.value >= SAFE for chance in study.on_time.values())
    sentence = f"Nine times in ten, all is done {_by(shop, study.makespan.p90.value)}"
    if study.on_time:
        sentence += f"; {safe} of {len(study.on_time)} orders are on time that often"
    show(
        answer(sentence + ".", f"Risk · {count(study.runs, 'replay')}"), tiles(_tiles(view, study))
    )
    if rests := list(map(written, rest_sentences(shop, study))):
        show(notice("Rests and overtime:", rests))
    if study.notes:
        show(notice("Good to know:", study.notes))
    heading("When it all ends", "The replays keep the plan's order and rests.")
    chart(spread_chart(shop, study), "spread")
    unsafe = (job for job, chance in study.on_time.items() if chance.value < SAFE)
    late = view.once(_late_reasons)
    reasons = {job: _reason(view, study, job, late.get(job)) for job in unsafe}
    long_table(risk_table(shop, study, reasons), "Each order", READING)


def _by(shop: Shop, estimate: float) -> str:
    time = rough_moment(shop, estimate).time
    return f"by {when(shop, time, in_full=True)}" if shop.start else wording.done(shop, time)


def _tiles(view: View, study: RiskStudy) -> list[Tile]:
    shop, work = view.shop, study.continuous_work

    def finish(label: str, estimate: Estimate) -> Tile:
        doubt = max(estimate.high - estimate.value, estimate.value - estimate.low)
        return Tile(
            label, written(rough_moment(shop, estimate.value)), f"Give or take {span(shop, doubt)}"
        )

    traffic = study.makespan_with_traffic
    same = traffic in (None, study.planned_makespan)
    in_traffic = "If nothing goes wrong" if same else f"With traffic: {when(shop, traffic)}"
    figures = [
        Tile("Planned finish", when(shop, study.planned_makespan), in_traffic),
        finish("Half the time done by", study.makespan.p50),
        finish("Nine in ten done by", study.makespan.p90),
    ]
    if shop.workers:
        worst = f"Nine in ten: up to {span(shop, work.p90.value)}"
        figures.append(Tile("Longest stretch, typically", span(shop, work.p50.value), worst))
    if over := study.over_limit:
        between = written(chance_range(over))
        figures.append(Tile("Chance of passing the work limit", percent(over.value), between))
    return figures


def _late_reasons(view: View) -> dict[str, Phrase]:
    return {} if view.run.deadlock else late_reasons(view.run)


def _reason(view: View, study: RiskStudy, job: str, late_as_planned: Phrase | None) -> Cell:
    shop, late = view.shop, view.run.lateness.get(job, 0)
    if late_as_planned:
        return phrase(f"{amount(shop, late)} late as planned. ", late_as_planned)
    slip = study.finish[job].p90.value - view.run.finish[job]
    return f"It has {amount(shop, -late)} to spare, and bad luck can cost {amount(shop, slip)}."


def _show_form(view: View, usual: Disturbances, key: str) -> None:
    shop = view.shop
    if usual == Disturbances() and not any(machine.mtbf for machine in shop.machines):
        show(hint("The shop states no disturbances, so 10% is only a guess. Enter your own."))
        usual = _SUGGESTED
    with st.form(f"risk {key}", border=False):
        disturbances = disturbances_input(shop, usual)
        longest = amount(shop, view.run.continuous_work or 0)
        keep_rests = bool(shop.workers) and st.checkbox(
            f"Whoever would work longer than in this schedule, {longest}, rests first"
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            runs = st.number_input("Replays", 1, MAX_RUNS, _usual_runs(view), 100, width=180)
            asked = st.form_submit_button("Run the risk study", type="primary")
        heading(
            "Dates to promise",
            "A new plan that does best under these disturbances, with a date for each order that "
            "holds with the chance you ask for.",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            sure = st.number_input("Chance that a date holds (%)", 50, 99, 90, 5, width=220)
            with st.container(width=180):
                seconds = search_seconds("promise seconds", default=60)
            promising = st.form_submit_button("Plan with dates to promise")
    if promising:
        _start_promising(view, disturbances, sure / 100, seconds)
    if asked:
        settings = shop, view.schedule, disturbances, runs, keep_rests
        action = partial(risk_action, session.workspace(), *settings)
        progress.start("The risk study", action)


def _usual_runs(view: View) -> int:
    """Fewer for a large shop, so that the study takes a minute or two."""
    steps = max(1, len(view.schedule.operations))
    return max(20, min(500, int(round(_USUAL_STEPS / steps, -1))))


def _start_promising(view: View, disturbances: Disturbances, sure: float, seconds: float) -> None:
    shop, objective = replace(view.shop, disturbances=disturbances), view.plan.run.objective
    title = session.derived_title("promised")
    action = partial(
        solve_action, session.workspace(), shop, title, objective, seconds, confidence=sure
    )
    progress.start(
        "Planning dates to promise", action, progress.Search(shop, objective, page="Risk")
    )


def _show_late_orders(view: View) -> None:
    if not view.late or view.run.deadlock:
        return
    shop = view.shop
    heading(
        "Why an order is late even if nothing goes wrong",
        "Along its critical chain, which includes the orders that hold it up.",
    )
    late = view.late
    job = st.selectbox(
        "Late order",
        sorted(late, key=late.__getitem__, reverse=True),
        format_func=lambda job: f"{job_label(shop, job)}, {span(shop, late[job])} late",
        width=480,
    )
    why = explain(shop, view.run, job=job)
    show(hint(summary.bottleneck(shop, why)), parts_bars(shop, why))
