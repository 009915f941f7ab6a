"""The plan file: a shop, its schedules and how they were found."""

from dataclasses import asdict, replace
from typing import Annotated, Any, TypeVar

from pydantic import Field

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import DECIMALS, to_ticks, to_time
from shoptwin.formats.documents import Json, expect_format
from shoptwin.formats.records import Number, Record, Whole, parse, to_json, values_of
from shoptwin.formats.schedule_json import (
    SCHEDULE_FORMAT,
    Objective,
    ScheduleRecord,
    Time,
    row_faults,
    schedule_to_dict,
)
from shoptwin.formats.shop_json import shop_from_dict, shop_to_dict
from shoptwin.shop.checker.stated import misstated
from shoptwin.shop.model import Option, Setup, Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import BestRule, Plan, RunInfo
from shoptwin.shop.validate import UnworkableError
from shoptwin.shop.validation.findings import json_place

PLAN_FORMAT = "shoptwin-plan/1"
Timed = TypeVar("Timed", Option, Setup)


class BestRuleRecord(Record):
    rule: str
    agv_rule: str | None = None
    tried: Annotated[Whole, Field(ge=1)]
    rules: Annotated[Whole, Field(ge=1)]
    makespan: Time
    lead_time: Objective
    continuous_work: Time
    late_orders: Annotated[Whole, Field(ge=0)] | None = None
    tardiness: Objective | None = None
    weighted_tardiness: Objective | None = None


class RunRecord(Record):
    algorithm: str = ""
    objective: str = "front"
    seed: Whole = 0
    time_limit: Number | None = None
    iterations: Whole | None = None
    seconds: Number = 0
    version: str = ""
    stop_reason: str = ""
    lower_bounds: dict[str, Objective] = Field(default_factory=dict)
    recommended: Whole = 1
    notes: list[str] = Field(default_factory=list)
    confidence: Annotated[Number, Field(gt=0, lt=1)] | None = None
    promises: dict[str, Time] = Field(default_factory=dict)
    best_rule: BestRuleRecord | None = None


class PlanRecord(Record):
    format: str = PLAN_FORMAT
    # Without it, times were rounded to ticks before they were multiplied.
    exact_times: bool = False
    shop: dict[str, Any]
    schedules: list[ScheduleRecord]
    run: RunRecord = Field(default_factory=RunRecord)


def plan_from_dict(
    data: Json, source: str = "", *, as_stated: bool = False, remarks: Remarks = UNHEARD
) -> Plan:
    """The plan with its objectives measured anew, or, for checking, as the file states them."""
    expect_format(data, PLAN_FORMAT, source)
    record, shop = _read_parts(data, source, remarks)
    shop = shop if record.exact_times else _rounded(shop)
    schedules = tuple(schedule.build() for schedule in record.schedules)
    faults = []
    for i, schedule in enumerate(schedules):
        place = json_place(source, ("schedules", i))
        expect_format({"format": record.schedules[i].format}, SCHEDULE_FORMAT, place)
        faults += row_faults(shop, schedule, source, ("schedules", i))
    if not schedules:
        faults.append(Fault(source, "the plan has no schedules."))
    elif not 1 <= record.run.recommended <= len(schedules):
        cause = f"must be a schedule's number, from 1 to {len(schedules)}."
        faults.append(Fault(json_place(source, ("run", "recommended")), cause))
    if faults:
        raise InputError(faults)
    best = record.run.best_rule
    values = values_of(record.run, best_rule=BestRule(**values_of(best)) if best else None)
    run = RunInfo(recommended_index=values.pop("recommended") - 1, **values)
    plan = Plan(shop, schedules, run)
    return plan if as_stated else _measured(plan, source, remarks)


def _read_parts(data: Json, source: str, remarks: Remarks) -> tuple[PlanRecord, Shop]:
    faults: list[Fault] = []
    try:
        record = parse(PlanRecord, data, source)
    except InputError as error:
        faults += error.faults
    try:
        if isinstance(data.get("shop"), dict):
            shop = shop_from_dict(data["shop"], source, ("shop",), remarks=remarks)
    except UnworkableError as error:
        # The checker then says what each schedule breaks.
        shop = error.shop
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(faults)
    return record, shop


def _rounded(shop: Shop) -> Shop:
    """The shop with its piece times and set-ups in whole ticks; the same object if they are."""
    options = (option for job in shop.jobs for step in job.operations for option in step.options)
    times = (*(option.time for option in options), *(setup.time for setup in shop.setups))
    if all(time == round(time, DECIMALS) for time in times):
        return shop

    def rounded(items: tuple[Timed, ...]) -> tuple[Timed, ...]:
        return tuple(replace(each, time=to_time(to_ticks(each.time))) for each in items)

    jobs = (
        replace(
            job, operations=tuple(replace(o, options=rounded(o.options)) for o in job.operations)
        )
        for job in shop.jobs
    )
    migrated = replace(shop, jobs=tuple(jobs), setups=rounded(shop.setups))
    vars(migrated)["_stored"] = shop
    return migrated


def as_stored(shop: Shop) -> Shop:
    """A plan's shop before its times were rounded. Approvals and studies are tied to that one."""
    stored: Shop = vars(shop).get("_stored", shop)
    return stored


def _measured(plan: Plan, source: str, remarks: Remarks) -> Plan:
    schedules = tuple(measured(plan.shop, schedule) for schedule in plan.schedules)
    for i, (stated, real) in enumerate(zip(plan.schedules, schedules, strict=True)):
        for wrong in misstated(stated, real):
            place = json_place(source, ("schedules", i))
            remarks.add(Fault(place, wrong.message))
    return replace(plan, schedules=schedules)


def run_to_dict(run: RunInfo) -> Json:
    """`recommended` counts from 1 here, as it does wherever people see a plan."""
    data: Json = to_json(asdict(run))
    data["recommended"] = data.pop("recommended_index") + 1
    optional = ("confidence", "promises", "best_rule")
    return {key: value for key, value in data.items() if value or key not in optional}


def plan_to_dict(plan: Plan) -> Json:
    return {
        "format": PLAN_FORMAT,
        **({} if _rounded(plan.shop) is plan.shop else {"exact_times": True}),
        "run": run_to_dict(plan.run),
        "shop": shop_to_dict(plan.shop),
        "schedules": [schedule_to_dict(schedule) for schedule in plan.schedules],
    }
