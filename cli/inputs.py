"""From a command's arguments to the shop, plan or schedule they name."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli.printing.terminal import note
from shoptwin.cli.targets import ensure_writable, kind_name
from shoptwin.formats import by_extension as formats
from shoptwin.formats.documents import FilePath, kind_of, read_json, refusal
from shoptwin.formats.mapping import column_pairs, mapping_of, write_mapping
from shoptwin.formats.overrides import read_with_overrides, with_overrides
from shoptwin.shop.display import count, plain
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Schedule

_READING = ("column", "mapping", "save_mapping", "start", "time_unit")


def load_shop(
    source: FilePath,
    *,
    column: list[str] | None = None,
    mapping: Path | None = None,
    save_mapping: Path | None = None,
    start: str | None = None,
    time_unit: str | None = None,
    remarks: Remarks,
    **overrides: Any,
) -> Shop:
    """The other keywords are those of `read_with_overrides`."""
    reading = mapping_of(column_pairs(column or ()), mapping, time_unit, start)
    ensure_writable(save_mapping, "mapping", source)
    if save_mapping and not (reading.columns or reading.time_unit):
        raise InputError("--save-mapping has nothing to save without --column or --time-unit.")
    shop = read_with_overrides(source, reading, remarks=remarks, **overrides)
    if save_mapping:
        write_mapping(reading, save_mapping, remarks=remarks)
        note(plain(f"The mapping is in {save_mapping}. Next time, add --mapping {save_mapping}."))
    return shop


def holds(file: FilePath) -> str:
    """The kind of file: "plan", "schedule" and so on. What shows no kind should be a "shop"."""
    suffix = formats.extension(file)
    if suffix == ".json":
        return kind_of(read_json(file)) or "shop"
    if os.path.exists(file) and formats.holds_tables(file):
        from shoptwin.formats.tables import is_schedule_table

        return "schedule" if is_schedule_table(Path(file)) else "shop"
    return "shop"


def load_plan(
    file: FilePath,
    shop: FilePath | None = None,
    *,
    as_stated: bool = False,
    remarks: Remarks,
    **overrides: Any,
) -> Plan:
    """A plan, or a schedule as a plan of one. Objectives are measured anew unless `as_stated`."""
    kind = holds(file)
    reading = {name: overrides.pop(name, None) for name in _READING}
    if shop is None and kind == "plan" and any(reading.values()):
        raise refusal(file, formats.NO_TABLES)
    if kind == "plan":
        stated = formats.read_plan(file, as_stated=as_stated, remarks=remarks)
    elif kind not in ("shop", "schedule"):
        raise refusal(file, f"holds {kind_name(kind)}, but a plan or a schedule is needed here.")
    elif shop is not None and not (kind == "shop" and _is_a_shop(file)):
        base = load_shop(shop, workable=False, remarks=remarks, **reading)
        stated = Plan(base, (formats.read_schedule(file, base, remarks=remarks),))
    elif kind == "schedule":
        raise refusal(
            file, "is a schedule. Say which shop it belongs to, with --shop SHOP or --shop PLAN."
        )
    else:
        formats.read_shop(file, remarks=remarks)
        raise refusal(file, "is a shop, but a plan is needed here. Make one with shoptwin solve.")
    base = stated.shop
    if kind == "plan" and shop is not None:
        base = load_shop(shop, workable=False, remarks=remarks, **reading)
    plan = _for_shop(stated, with_overrides(base, remarks=remarks, **overrides))
    if as_stated:
        return plan
    return replace(plan, schedules=tuple(measured(plan.shop, s) for s in plan.schedules))


def _is_a_shop(file: FilePath) -> bool:
    """A schedule too garbled to be told as one should still get its faults listed."""
    try:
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
