"""Each worker's stretches and rests, and how evenly the work is shared."""

import streamlit as st

from shoptwin.dashboard.app import session
from shoptwin.dashboard.app.ui import chart, heading, show
from shoptwin.reporting import summary, wording
from shoptwin.reporting.figures.bars import bars_of, rows_of
from shoptwin.reporting.figures.gantt import gantt
from shoptwin.reporting.figures.shares import stretch_chart, use_chart
from shoptwin.reporting.markup import answer
from shoptwin.reporting.view import View, fastest_pick, pick_name
from shoptwin.reporting.wording import amount, percent, span
from shoptwin.shop.display import resource_label


def show_page() -> None:
    view = session.view()
    shop, limit = view.shop, session.work_limit()
    if not shop.workers:
        text = "This shop has no workers. Add them on the Skills table under Data to plan rests."
        show(answer(text, "People"))
        return
    longest = summary.longest_stretches(view)
    show(answer(_sentence(view, longest, limit), "People"))
    left, right = st.columns(2, gap="large")
    with left:
        heading("Longest work without a rest", "Gaps too short for a rest count as work.")
        chart(stretch_chart(shop, longest, limit), "stretches")
    with right:
        use = view.run.use.workers
        least, most = percent(min(use.values())), percent(max(use.values()))
        spread = f"Everyone is busy {most}" if least == most else f"Busy from {least} to {most}"
        heading("How the work is shared", f"{spread} of their working hours.")
        chart(use_chart(shop, use), "shares")
    fastest = session.view(fastest_pick(view.plan))
    compared = [view] if fastest.pick == view.pick else [view, fastest]
    end = max(one.period[1] for one in compared)
    for one in compared:
        heading(
            ("" if one is view else "For comparison: ") + pick_name(one.plan, one.pick),
            f"Finish: {summary.finish(one)}. "
            f"Longest work without a rest: {span(shop, one.run.continuous_work)}.",
        )
        figure = gantt(shop, rows_of(shop, "worker"), bars_of(one, "worker"), (0, end))
        chart(figure, f"workers {one is view}", tools=True)
    show(summary.people_table(view))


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
