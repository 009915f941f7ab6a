"""The public functions for files, checking and reports."""

from dataclasses import replace
from typing import Any

from shoptwin.shop import checker
from shoptwin.shop.files import formats
from shoptwin.shop.files.documents import FilePath, refusal
from shoptwin.shop.files.schedule_json import schedule_from_dict
from shoptwin.shop.files.shop_json import shop_from_dict
from shoptwin.shop.model import Shop
from shoptwin.shop.overrides import read_with_overrides, with_overrides
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation


def load(
    source: FilePath | dict[str, Any] | Shop,
    *,
    agvs: int | None = None,
    layout: FilePath | None = None,
    min_rest: float | None = None,
    max_continuous_work: float | None = None,
    shortest_routes: bool = False,
) -> Shop:
    """A shop from a file, a folder of CSV files, an example's name or a shop file's JSON data.

    The keywords replace the shop's own settings; given a Shop, they make a variant of it.
    """
    overrides: dict[str, Any] = {
        "agvs": agvs,
        "layout": None if layout is None else str(layout),
        "min_rest": min_rest,
        "max_continuous_work": max_continuous_work,
        "shortest_routes": shortest_routes,
    }
    if isinstance(source, dict):
        source = shop_from_dict(source)
    if isinstance(source, Shop):
        return with_overrides(source, **overrides)
    return read_with_overrides(source, **overrides)


def load_plan(path: FilePath) -> Plan:
    """A saved plan. Its objectives are measured anew, with a warning where the file differs."""
    return formats.read_plan(path)


def load_schedule(source: FilePath | dict[str, Any], shop: Shop) -> Schedule:
    """A schedule from a schedule file, its JSON data, or an exported or edited table."""
    if isinstance(source, dict):
        return schedule_from_dict(source)
    return formats.read_schedule(source, shop)


def save(what: Shop | Plan | Schedule, path: FilePath, *, shop: Shop | None = None) -> None:
    """Write a shop in any format, a plan as JSON, or a schedule as JSON or as dispatch lists.

    Dispatch lists (.xlsx, .csv or a folder) need the schedule's `shop`.
    """
    is_json = formats.extension(path) == ".json"
    if isinstance(what, Shop):
        formats.write_shop(what, path)
    elif isinstance(what, Plan):
        if not is_json:
            raise refusal(path, "a plan is saved as .json. For tables, save one of its schedules.")
        formats.write_plan(what, path)
    elif not isinstance(what, Schedule):
        raise TypeError(f"save takes a Shop, a Plan or a Schedule, not {type(what).__name__}.")
    elif is_json:
        formats.write_schedule(what, path)
    elif shop is None:
        raise refusal(path, "dispatch lists need the schedule's shop: pass shop=.")
    else:
        from shoptwin.shop.tables import export_schedule

        export_schedule(shop, what, path)


def check(shop: Shop, schedule: Schedule) -> tuple[Violation, ...]:
    """Every way in which the schedule breaks the shop's rules; empty if it is feasible.

    If the shop has AGVs and the schedule no trips at all, the twin dispatches them first.
    """
    return checked(shop, schedule)[1]


def checked(shop: Shop, schedule: Schedule) -> tuple[Schedule, tuple[Violation, ...]]:
    """The schedule that was checked, which has the twin's trips if it had none, and the verdict."""
    violations = checker.check(shop, schedule)
    if not schedule.trips and any(violation.kind == "missing trip" for violation in violations):
        from shoptwin.twin.replay import replay

        schedule = replace(schedule, trips=replay(shop, schedule, traffic=False).schedule.trips)
        violations = checker.check(shop, schedule)
    return schedule, violations


def report(plan: Plan, path: FilePath, *, pick: int | None = None) -> None:
    """Write the HTML report on `plan.schedules[pick]`, or on the recommended schedule."""
    from shoptwin.dashboard.report import write_report

    write_report(plan, path, pick=pick)
