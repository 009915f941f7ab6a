"""Starting long work, and showing how it is getting on."""

from typing import NamedTuple

import streamlit as st

from shoptwin.dashboard.app import session
from shoptwin.dashboard.app.ui import chart, show
from shoptwin.dashboard.jobs import Job, Task
from shoptwin.dashboard.launch import job_queue
from shoptwin.dashboard.library import title
from shoptwin.reporting.figures.front import front_chart
from shoptwin.reporting.figures.studies import moves_table
from shoptwin.reporting.markup import hint, notice, paragraph, section, strong
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule


class Search(NamedTuple):
    """Marks a job whose result is a plan. `before` is the schedule that a replan starts from."""

    shop: Shop
    objective: str
    before: Schedule | None = None


def start(called: str, task: Task, search: Search | None = None) -> None:
    session.choice().jobs.append(job_queue().submit(called, task, search).id)
    # An empty message says nothing, but brings the top of the page, and so the job, into view.
    session.choice().messages.append("")
    st.rerun()


def collect_finished(page: str) -> None:
    """Tell the user what has ended. A new plan opens unless they are studying another."""
    chosen = session.choice()
    for job_id in list(chosen.jobs):
        job = job_queue().get(job_id)
        if job and job.active:
            continue
        chosen.jobs.remove(job_id)
        if job is None:
            continue
        message: str
        if job.state == "failed":
            message = notice(f"{job.title} did not succeed.", job.error.splitlines(), "bad")
        elif job.state == "cancelled":
            message = notice(f"{job.title} was stopped before it had a result.")
        elif job.about and (page in ("Overview", "Data") or not chosen.plan):
            chosen.open_plan(job.result, "Overview")
            message = _what_moved(job.about.before) if job.about.before else ""
        elif job.about:
            message = notice(f'The plan "{title(job.result)}" is ready in the list.', tone="good")
        else:
            message = notice(f"{job.title} is ready.", tone="good")
        chosen.messages.append(message)


def _what_moved(before: Schedule) -> str:
    view = session.view()
    later = hint("You can see this again under What if, Two plans side by side.")
    return section("Replanned", moves_table(view.shop, before, view.schedule), later)


def show_followed() -> None:
    if session.choice().jobs:
        _followed()


@st.fragment(run_every=1)
def _followed() -> None:
    jobs = [job_queue().get(job_id) for job_id in session.choice().jobs]
    if not all(job and job.active for job in jobs):
        st.rerun()
    for job in filter(None, jobs):
        with st.container(border=True):
            _show_job(job)


def _show_job(job: Job) -> None:
    update, search = job.update, job.about
    left, right = st.columns([2, 3]) if search else (st.container(), None)
    with left:
        show(paragraph(strong(job.title)))
        text = "Waiting for other work to end" if job.state == "waiting" else update.text
        stopping = job.stop.is_set()
        st.progress(min(1.0, max(0.0, update.done)), "Stopping and saving" if stopping else text)
        label = "Stop and keep the best so far" if job.state == "running" else "Cancel"
        st.button(
            label, key=f"stop {job.id}", on_click=job_queue().stop, args=(job,), disabled=stopping
        )
        show(hint("This goes on if you change pages, reload or close the tab."))
    if right and update.front:
        with right:
            figure = front_chart(search.shop, search.objective, update.front, height=200)
            figure.update_layout(yaxis_title="Longest stretch", margin={"t": 8})
            chart(figure, f"front {job.id}")


def show_others() -> None:
    """Work that was started elsewhere, which may be why one's own has to wait."""
    chosen = session.choice()
    for job in job_queue().active():
        if job.id not in chosen.jobs:
            show(hint(f"In another tab: {job.title}"))
            st.button("Follow", key=f"follow {job.id}", on_click=chosen.jobs.append, args=(job.id,))
