"""From a command's arguments to the shop, plan or schedule they name."""

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.cli.targets import kind_name
from shoptwin.formats import by_extension as formats
from shoptwin.formats.documents import FilePath, kind_of, read_json, refusal
from shoptwin.formats.overrides import read_with_overrides, with_overrides
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Schedule


def load_shop(source: FilePath, **overrides: Any) -> Shop:
    """The shop with the flags that `with_overrides` takes applied."""
    return read_with_overrides(source, **overrides)


def holds(file: FilePath) -> str:
    """The kind of file: "plan", "schedule" and so on. What shows no kind should be a "shop"."""
    suffix = formats.extension(file)
    if suffix == ".json":
        return kind_of(read_json(file)) or "shop"
    if suffix in formats.TABLE_TYPES and os.path.exists(file) and (suffix or os.path.isdir(file)):
        from shoptwin.formats.tables import is_schedule_table

        return "schedule" if is_schedule_table(Path(file)) else "shop"
    return "shop"


def load_plan(
    file: FilePath, shop: FilePath | None = None, *, as_stated: bool = False, **overrides: Any
) -> Plan:
    """A plan, or a schedule as a plan of one. Objectives are measured anew unless `as_stated`."""
    kind = holds(file)
    if kind == "plan":
        stated = formats.read_plan(file, as_stated=as_stated)
    elif kind not in ("shop", "schedule"):
        raise refusal(file, f"holds {kind_name(kind)}, but a plan or a schedule is needed here.")
    elif shop is not None and not (kind == "shop" and _is_a_shop(file)):
        base = read_with_overrides(shop, workable=False)
        stated = Plan(base, (formats.read_schedule(file, base),))
    elif kind == "schedule":
        raise refusal(
            file, "is a schedule. Say which shop it belongs to, with --shop SHOP or --shop PLAN."
        )
    else:
        formats.read_shop(file)
        raise refusal(file, "is a shop, but a plan is needed here. Make one with shoptwin solve.")
    own = kind != "plan" or shop is None
    base = stated.shop if own or shop is None else read_with_overrides(shop, workable=False)
    plan = _for_shop(stated, with_overrides(base, **overrides))
    if as_stated:
        return plan
    return replace(plan, schedules=tuple(measured(plan.shop, s) for s in plan.schedules))


def _is_a_shop(file: FilePath) -> bool:
    """A schedule too garbled to be told as one should still get its faults listed."""
    try:
        with warnings.catch_warnings(action="ignore"):
            formats.read_shop(file)
    except InputError:
        return False
    return True


def _for_shop(plan: Plan, shop: Shop) -> Plan:
    """Bounds, and objectives stated under other rules, say nothing about another shop."""
    if shop == plan.shop:
        return plan
    schedules = tuple(
        replace(s, continuous_work=None, tardiness=None, weighted_tardiness=None)
        for s in plan.schedules
    )
    run = RunInfo(objective=plan.run.objective, recommended_index=plan.run.recommended_index)
    return Plan(shop, schedules, run)


def pick_index(plan: Plan, pick: int | None) -> int:
    """`--pick` counts from 1, as the printed front does."""
    if pick is None:
        return plan.run.recommended_index
    if not 1 <= pick <= len(plan.schedules):
        held = count(len(plan.schedules), "schedule")
        raise InputError(f"There is no schedule {pick}: the plan has {held}, numbered from 1.")
    return pick - 1


def picked(plan: Plan, pick: int | None) -> Schedule:
    return plan.schedules[pick_index(plan, pick)]


def schedule_name(plan: Plan, index: int) -> str:
    """A lone schedule has no number: it may be the export of any."""
    return f"Schedule {index + 1}" if plan.schedules[1:] else "The schedule"
