"""What one browser tab has chosen. It is mirrored in the address, so that a reload keeps it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from shoptwin.base.errors import ShoptwinError
from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.app.common.ui import fault_notice
from shoptwin.dashboard.shared import WORKSPACE_VARIABLE
from shoptwin.reporting.markup import notice
from shoptwin.reporting.view import View
from shoptwin.service import library
from shoptwin.service.workspace import Workspace
from shoptwin.shop.schedule import Schedule


class Replanned(NamedTuple):
    """A plan just made from the schedule `before`. `full` indexes its full re-optimisation."""

    plan: str
    before: Schedule
    full: int | None


@dataclass
class Choice:
    """`pick` is None for the recommended schedule. `messages` are shown once."""

    plan: str | None = None
    pick: int | None = None
    limit: float | None = None
    shop: str | None = None
    activities: list[str] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    scroll_to_top: bool = False
    next_page: str | None = None
    replanned: Replanned | None = None

    def open_plan(self, name: str, page: str | None = None) -> None:
        self.plan, self.pick, self.limit, self.next_page = name, None, None, page

    def follow(self, activity_id: str) -> None:
        if activity_id not in self.activities:
            self.activities.append(activity_id)

    def choose(self, pick: int) -> None:
        self.pick = pick
        if self.limit and (view().schedule.continuous_work or 0) > self.limit:
            self.limit = None


def workspace() -> Workspace:
    return Workspace(Path(os.environ[WORKSPACE_VARIABLE]))


def choice() -> Choice:
    if "choice" not in st.session_state:
        st.session_state["choice"] = _from_address()
    chosen: Choice = st.session_state["choice"]
    return chosen


def settle_plan() -> list[str]:
    """The workspace's plans. The newest is opened if the chosen one is not among them."""
    chosen, plans = choice(), workspace().files("plan")
    if chosen.plan not in plans:
        chosen.plan, chosen.pick, chosen.limit = next(iter(plans), None), None, None
    return plans


def view(pick: int | None = None) -> View:
    """The chosen schedule of the open plan, or another of that plan."""
    chosen = choice()
    assert chosen.plan
    plan = library.load_plan(workspace(), chosen.plan)
    pick = chosen.pick if pick is None else pick
    if pick is None or not 0 <= pick < len(plan.schedules):
        pick = plan.run.recommended_index
    return library.load_view(workspace(), chosen.plan, pick)


def fingerprint() -> str:
    """Of the chosen schedule with its shop."""
    return view().once(_of_schedule)


def shop_fingerprint() -> str:
    return view().once(_of_shop)


def _of_schedule(view: View) -> str:
    return library.fingerprint(view.shop, view.schedule)


def _of_shop(view: View) -> str:
    return library.fingerprint(view.shop)


def work_limit() -> float | None:
    return choice().limit or view().shop.rules.max_continuous_work


def plan_title() -> str:
    return library.title(choice().plan or "")


def derived_title(change: str) -> str:
    """For a plan made from the open one."""
    return library.derived_title(choice().plan or "", change)


@contextmanager
def reading(refusal: str) -> Iterator[Remarks]:
    """Keeps the faults of a user's input, or the remarks on it, to show after the next rerun."""
    remarks = Remarks()
    try:
        yield remarks
    except ShoptwinError as error:
        choice().messages.append(fault_notice(error, refusal))
    else:
        remark(remarks.said)


def remark(said: list[str]) -> None:
    if said:
        choice().messages.append(notice("Good to know:", said))


def write_address() -> None:
    chosen = choice()
    stated = {
        "plan": chosen.plan,
        "schedule": None if chosen.pick is None else chosen.pick + 1,
        "limit": chosen.limit,
        "shop": chosen.shop,
        "jobs": ",".join(chosen.activities),
    }
    wanted = {key: str(value) for key, value in stated.items() if value}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def _from_address() -> Choice:
    """Names from the address are only ever looked up among the workspace's own."""
    given = st.query_params
    number = _positive(given.get("schedule"))
    return Choice(
        plan=given.get("plan"),
        pick=int(number) - 1 if number else None,
        limit=_positive(given.get("limit")),
        shop=given.get("shop"),
        activities=[each for each in dict.fromkeys(given.get("jobs", "").split(",")) if each],
    )


def _positive(text: str | None) -> float | None:
    try:
        number = float(text or "")
    except ValueError:
        return None
    return number if 0 < number < 1e9 else None
