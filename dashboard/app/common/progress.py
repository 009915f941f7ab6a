"""Starting long work, and showing how it is getting on."""

from typing import NamedTuple

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import chart, show
from shoptwin.dashboard.shared import activity_queue
from shoptwin.reporting.figures.front import front_chart
from shoptwin.reporting.markup import hint, notice, paragraph, strong
from shoptwin.service import library
from shoptwin.service.activities import Action, Activity
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule

_KEEP_THE_BEST = "Stop and keep the best so far"


class Search(NamedTuple):
    """Marks an activity that makes a plan. `before` is the schedule that a replan starts from.

    The new plan opens by itself for a user who waits on the Overview or on `page`.
    """

    shop: Shop
    objective: str
    before: Schedule | None = None
    page: str = "Data"


class _About(NamedTuple):
    search: Search | None = None
    stop_label: str = _KEEP_THE_BEST


def start(
    title: str, action: Action, search: Search | None = None, stop_label: str = _KEEP_THE_BEST
) -> None:
    session.choice().follow(activity_queue().submit(title, action, _About(search, stop_label)).id)
    # The activity is shown there.
    session.choice().scroll_to_top = True
    st.rerun()


def collect_finished(page: str) -> None:
    """Tell the user what has ended. A new plan opens unless they are studying another."""
    chosen = session.choice()
    for activity_id in list(chosen.activities):
        activity = activity_queue().get(activity_id)
        if activity and activity.active:
            continue
        chosen.activities.remove(activity_id)
        if activity is None:
            continue
        message: str
        if activity.state == "failed":
            message = notice(
                f"{activity.title} did not succeed.", activity.error.splitlines(), "bad"
            )
        elif activity.state == "cancelled":
            message = notice(f"{activity.title} was stopped before it had a result.")
        elif search := _about(activity).search:
            _take_plan(activity, search, page)
            continue
        else:
            message = notice(f"{activity.title} is ready.", tone="good")
        chosen.messages.append(message)


def _about(activity: Activity) -> _About:
    return activity.about or _About()


def _take_plan(activity: Activity, search: Search, page: str) -> None:
    chosen = session.choice()
    if search.before:
        chosen.replanned = session.Replanned(activity.result, search.before, activity.detail)
    if page in ("Overview", search.page) or not chosen.plan:
        chosen.open_plan(activity.result, "Overview")
        chosen.scroll_to_top = True
    else:
        text = f'The plan "{library.title(activity.result)}" is ready in the list.'
        chosen.messages.append(notice(text, tone="good"))


def show_followed() -> None:
    if session.choice().activities:
        _followed()


@st.fragment(run_every=1)
def _followed() -> None:
    activities = [activity_queue().get(activity_id) for activity_id in session.choice().activities]
    if not all(activity and activity.active for activity in activities):
        st.rerun()
    for activity in filter(None, activities):
        with st.container(border=True):
            _show_activity(activity)


def _show_activity(activity: Activity) -> None:
    update, (search, stop_label) = activity.update, _about(activity)
    left, right = st.columns([2, 3]) if search else (st.container(), None)
    with left:
        show(paragraph(strong(activity.title)))
        text = "Waiting for other work to end" if activity.state == "waiting" else update.text
        stopping = activity.stop.is_set()
        st.progress(min(1.0, max(0.0, update.done)), "Stopping and saving" if stopping else text)
        label = stop_label if activity.state == "running" else "Cancel"
        st.button(
            label,
            key=f"stop {activity.id}",
            on_click=activity_queue().stop,
            args=(activity,),
            disabled=stopping,
        )
        show(hint("This goes on if you change pages, reload or close the tab."))
    if search and right and update.front:
        with right:
            figure = front_chart(search.shop, search.objective, update.front, height=200)
            figure.update_layout(yaxis_title="Longest stretch", margin={"t": 8})
            chart(figure, f"front {activity.id}")


def show_others() -> None:
    """Work that was started elsewhere, which may be why one's own has to wait."""
    chosen = session.choice()
    for activity in activity_queue().active():
        if activity.id not in chosen.activities:
            show(hint(f"In another tab: {activity.title}"))
            st.button(
                "Follow",
                key=f"follow {activity.id}",
                on_click=chosen.follow,
                args=(activity.id,),
            )
