"""The public functions that read and write files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any

from shoptwin.api.arguments import ANY, typed
from shoptwin.api.remarks import as_warnings
from shoptwin.base.errors import InputError
from shoptwin.formats import by_extension as formats
from shoptwin.formats.documents import FilePath, refusal, write_json
from shoptwin.formats.mapping import mapping_of
from shoptwin.formats.overrides import read_with_overrides, with_overrides
from shoptwin.formats.schedule_json import row_faults, schedule_from_dict
from shoptwin.formats.shop_json import shop_from_dict
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule

if TYPE_CHECKING:
    from shoptwin.studies.fleet import FleetStudy
    from shoptwin.studies.risk import RiskStudy
    from shoptwin.studies.simulation.result import Simulation
    from shoptwin.studies.whatif import WhatIfStudy


@typed(source=(str | os.PathLike | dict | Shop, "a path, a dict or a Shop"))
def load(
    source: FilePath | dict[str, Any] | Shop,
    *,
    agvs: int | None = None,
    layout: FilePath | None = None,
    min_rest: float | None = None,
    max_continuous_work: float | None = None,
    shortest_routes: bool = False,
    columns: Mapping[str, str | list[str]] | None = None,
    mapping: FilePath | None = None,
    start: datetime | str | None = None,
    time_unit: str | None = None,
) -> Shop:
    """A shop from a file, a folder of CSV files, an example's name or a shop file's JSON data.

    The first five keywords replace the shop's own settings; given a Shop, they make a variant of
    it. The others say how to read tables: `columns={"Time": "Std hrs"}`, or a saved `mapping`.
    """
    overrides: dict[str, Any] = {
        "agvs": agvs,
        "layout": None if layout is None else str(layout),
        "min_rest": min_rest,
        "max_continuous_work": max_continuous_work,
        "shortest_routes": shortest_routes,
    }
    reading = mapping_of(columns, mapping, time_unit, start)
    if reading and isinstance(source, dict | Shop):
        raise InputError(
            "columns, mapping, start and time_unit serve only workbooks and CSV files."
        )
    if isinstance(source, dict):
        source = shop_from_dict(source, remarks=as_warnings())
    if isinstance(source, Shop):
        return with_overrides(source, remarks=as_warnings(), **overrides)
    return read_with_overrides(source, reading, remarks=as_warnings(), **overrides)


@typed()
def load_plan(path: FilePath) -> Plan:
    """A saved plan. Its objectives are measured anew, with a warning where the file differs."""
    return formats.read_plan(path, remarks=as_warnings())


@typed()
def load_schedule(source: FilePath | dict[str, Any], shop: Shop) -> Schedule:
    """A schedule from a schedule file, its JSON data, or an exported or edited table."""
    if not isinstance(source, dict):
        return formats.read_schedule(source, shop, remarks=as_warnings())
    schedule = schedule_from_dict(source)
    if faults := row_faults(shop, schedule, ""):
        raise InputError(faults)
    return schedule


@typed(what=ANY)
def save(
    what: Shop | Plan | Schedule | FleetStudy | WhatIfStudy | RiskStudy | Simulation,
    path: FilePath,
    *,
    shop: Shop | None = None,
) -> None:
    """Write a shop in any format, a plan or study as JSON, or a schedule as JSON or as tables.

    A schedule's tables, the dispatch lists (.xlsx, .csv or a folder), need its `shop`.
    """
    is_json = formats.extension(path) == ".json"
    if isinstance(what, Shop):
        formats.write_shop(what, path, remarks=as_warnings())
    elif isinstance(what, Plan):
        if not is_json:
            raise refusal(path, "a plan is saved as .json. For tables, save one of its schedules.")
        formats.write_plan(what, path, remarks=as_warnings())
    elif not isinstance(what, Schedule):
        _save_study(what, path)
    elif is_json:
        formats.write_schedule(what, path, remarks=as_warnings())
    elif shop is None:
        raise refusal(path, "dispatch lists need the schedule's shop: pass shop=.")
    else:
        from shoptwin.formats.tables import export_schedule

        export_schedule(shop, what, path)


def _save_study(study: object, path: FilePath) -> None:
    from shoptwin.studies.fleet import FleetStudy
    from shoptwin.studies.risk import RiskStudy
    from shoptwin.studies.risk_file import risk_to_dict
    from shoptwin.studies.simulation.file import write_simulation
    from shoptwin.studies.simulation.result import Simulation
    from shoptwin.studies.study_json import study_to_dict
    from shoptwin.studies.whatif import WhatIfStudy

    if not isinstance(study, FleetStudy | WhatIfStudy | RiskStudy | Simulation):
        raise TypeError(
            "save takes a Shop, a Plan, a Schedule, or the result of fleet, whatif, risk or "
            f"simulate, not a {type(study).__name__}."
        )
    if formats.extension(path) != ".json":
        raise refusal(path, "a study is saved as .json.")
    if isinstance(study, Simulation):
        write_simulation(study, path, remarks=as_warnings())
        return
    write_json(
        path,
        risk_to_dict(study) if isinstance(study, RiskStudy) else study_to_dict(study),
        remarks=as_warnings(),
    )
