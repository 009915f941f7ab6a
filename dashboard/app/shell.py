"""The frame around every page: sign-in, navigation, the choice of plan and running work."""

import logging
from collections.abc import Callable
from importlib.resources import files

import streamlit as st

from shoptwin.base.collector import collector_paused
from shoptwin.base.errors import ShoptwinError
from shoptwin.dashboard.app import gate
from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.ui import fault_notice, faults_shown, scroll_to_top, show
from shoptwin.dashboard.app.screens import (
    data,
    floor,
    load,
    overview,
    people,
    quote,
    review,
    risk,
    schedule,
    simulate,
    welcome,
    what_if,
)
from shoptwin.reporting.markup import asset, hint, notice
from shoptwin.reporting.summary import shop_line
from shoptwin.reporting.view import pick_name
from shoptwin.service.activities import UNEXPECTED
from shoptwin.service.library import title

PAGES: dict[str, tuple[Callable[[], None], str]] = {
    "Overview": (overview.show_page, "dashboard"),
    "Schedule": (schedule.show_page, "view_timeline"),
    "Load": (load.show_page, "stacked_bar_chart"),
    "Floor": (floor.show_page, "forklift"),
    "People": (people.show_page, "group"),
    "Quote": (quote.show_page, "event_available"),
    "What if": (what_if.show_page, "compare_arrows"),
    "Risk": (risk.show_page, "casino"),
    "Simulate": (simulate.show_page, "play_circle"),
    "Data": (data.show_page, "table"),
    "Review": (review.show_page, "task_alt"),
}
_ASSETS = files("shoptwin.dashboard") / "assets"
_log = logging.getLogger(__name__)


def show_app() -> None:
    st.set_page_config("shoptwin", str(_ASSETS / "icon.svg"), "wide", 232)
    style = (_ASSETS / "app.css").read_text(encoding="utf-8")
    st.html(f"<style>{asset('blocks.css')}{style}</style>")
    try:
        with collector_paused():
            _show_frame()
    except ShoptwinError as error:
        show(fault_notice(error, "This page cannot be shown."))
    except Exception:
        _log.exception("A page failed.")
        show(notice(UNEXPECTED, tone="bad"))


def _show_frame() -> None:
    admitted = gate.admitted()
    pages = {
        name: st.Page(
            _guarded(name), title=name, icon=f":material/{icon}:", url_path=_address(name)
        )
        for name, (_, icon) in PAGES.items()
    }
    page = st.navigation(list(pages.values()), position="sidebar" if admitted else "hidden")
    # After the navigation, whose icon for the tab would come from the internet.
    st.set_page_config(f"{page.title} · shoptwin", str(_ASSETS / "icon.svg"))
    if not admitted:
        gate.show_sign_in()
        return
    st.logo(str(asset("logo.svg")), size="large", icon_image=str(_ASSETS / "icon.svg"))
    chosen = session.choice()
    progress.collect_finished(page.title)
    plans = session.settle_plan()
    wanted, chosen.next_page = chosen.next_page, None
    if wanted and wanted != page.title:
        st.switch_page(pages[wanted])
    session.write_address()
    with st.sidebar:
        _show_choice(plans)
        progress.show_others()
    scrolling = chosen.scroll_to_top or bool(chosen.messages)
    chosen.scroll_to_top = False
    # Always there, so that what follows keeps its place, and with it its state in the browser.
    with st.container(key="news"):
        show(*chosen.messages)
        chosen.messages.clear()
        progress.show_followed()
    page.run()
    if scrolling:
        scroll_to_top()


def _address(name: str) -> str:
    return name.lower().replace(" ", "-")


def _guarded(name: str) -> Callable[[], None]:
    def show_page() -> None:
        if session.choice().plan or name in ("Data", "Simulate"):
            PAGES[name][0]()
        else:
            welcome.show_page()

    return show_page


def _show_choice(plans: list[str]) -> None:
    chosen, state = session.choice(), st.session_state
    if not chosen.plan:
        return
    # New lists for each plan, or a rerun that a browser began before the change would undo it.
    plan_list, schedule_list = f"plan list {chosen.plan}", f"schedule list {chosen.plan}"
    state[plan_list] = chosen.plan
    titles = [title(name) for name in plans]
    st.selectbox(
        "Plan",
        plans,
        format_func=title if len(set(titles)) == len(titles) else str,
        key=plan_list,
        on_change=lambda: chosen.open_plan(state[plan_list]),
    )
    with faults_shown("This plan cannot be opened."):
        view = session.view()
        if len(view.plan.schedules) > 1:
            state[schedule_list] = view.pick
            st.selectbox(
                "Schedule",
                range(len(view.plan.schedules)),
                format_func=lambda pick: pick_name(view.plan, pick, short=True),
                key=schedule_list,
                on_change=lambda: chosen.choose(state[schedule_list]),
            )
        show(hint(shop_line(view.shop)))
